# A first look, in under a minute: the five algorithms of bbob.yaml on a small budget.

name: quick
suite: bbob
functions: 1-24
dimensions: [2, 5, 10]
runs: 5
seed: 42

budget:
  evaluations_per_dimension: 2000
  target: 1e-8

algorithms:
  - {name: COA-thesis, solver: coa, params: {preset: thesis}}
  - {name: COA-paper, solver: coa, params: {preset: paper, packs: 40, pack_size: 5}}
  - {name: PSO, solver: pso}
  - {name: ABC, solver: abc}
  - {name: RS, solver: random_search}
