# Does the paper's ranking hold? Its four algorithms and a control, at equal effort, under each
# repair, on 10, 40 and 100 units with its one wind farm.
extends: nbabc_gc.yaml
published: null
algorithm: nbabc  # each algorithm keeps its defaults, which are the paper's parameters
budget:
  evaluations: 8000  # what the paper's bee colonies use in 200 cycles
runs: 20
sweep:
  system.copies: [1, 4, 10]
  system.ramps: [false, true]
  repair: [sparing, strict, minimal]
  algorithm: [ga, nbabc, nbabc_ls, nbabc_gc, random_search]
