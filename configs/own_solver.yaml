# Your own solvers against COA. Running this config runs the code in my_solvers.py.

functions: [1, 8, 15, 21]
dimensions: [2, 5]
runs: 5
seed: 42
budget: {evaluations_per_dimension: 1000, target: 1e-8}

algorithms:
  - name: Hill climber
    solver: my_solvers.py:hill_climb     # a file beside this one, or package.module:name
    params: {step: 2.0}
  - {name: SciPy DE, solver: "my_solvers.py:differential_evolution"}
  - {name: COA, solver: coa}
