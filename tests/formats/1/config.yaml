functions: [1, 8]
dimensions: 2
runs: 2
seed: 1
budget: {evaluations: 150, target: 1e-8}
algorithms: [coa, {name: "PSO, Müller's", solver: pso}]
