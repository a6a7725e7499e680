# Solvers compared on your own function. Running this config runs the code in my_function.py.

functions:
  - function: my_function.py:misfit
    bounds: [[0, 5], [0, 2], [0, 20]]    # a pair for each coordinate, or one pair and a line 'dimensions:'
    optimum: 0                           # leave it out if you do not know it, and the target with it
runs: 10
seed: 42
budget: {evaluations: 5000, target: 1e-8}

algorithms: [coa, pso, abc]
