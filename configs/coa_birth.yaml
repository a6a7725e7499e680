# The two birth rules on the 2018 paper's shifted sphere and Rastrigin. Needs the extra 'cec'.

suite: cec2005
functions: [1, 9]
dimensions: 30
runs: 10
seed: 42
budget: {evaluations: 300000}

algorithms:
  - {name: COA, solver: coa, grid: {birth: [scatter, printed]}}
