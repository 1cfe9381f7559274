# The cycles without gain after which a food source is abandoned, 10 to 40 (the paper's section VII).
extends: ../nbabc_gc.yaml
name: tune_limit
published: null
algorithm: nbabc  # each algorithm keeps its defaults for the other parameters
sweep:
  algorithm: [nbabc, nbabc_ls, nbabc_gc]
  algorithm.limit: [10, 20, 30, 40]
