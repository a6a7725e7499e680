# Part of 'replicate thesis': its figure 5, three implementations for 100 iterations on the sphere.
# Its text names neither the four dimensions nor the packs. These are figure 6's, and 200 coyotes each.

functions: 1
dimensions: [2, 5, 10, 20]
runs: 15
seed: 42
budget: {iterations: 100, target: 1e-8}

algorithms:
  - {name: thesis, solver: coa, params: {preset: thesis}}
  - {name: paper, solver: coa, params: {preset: paper, population: 200}}
  - {name: opytimizer, solver: coa, params: {preset: opytimizer, population: 200, packs: 2}}
