# Colony sizes up to 40 (the paper's section VII).
extends: ../nbabc_gc.yaml
name: tune_colony_size
published: null
algorithm: nbabc  # each algorithm keeps its defaults for the other parameters
sweep:
  algorithm: [nbabc, nbabc_ls, nbabc_gc]
  algorithm.colony_size: [10, 20, 30, 40]
