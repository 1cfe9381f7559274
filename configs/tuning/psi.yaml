# Where psi starts before it falls to 0.1 (the paper's section VII).
extends: ../nbabc_gc.yaml
name: tune_psi
published: null
algorithm: nbabc  # each algorithm keeps its defaults for the other parameters
sweep:
  algorithm: [nbabc, nbabc_ls, nbabc_gc]
  algorithm.psi: [[0.3, 0.1], [0.5, 0.1], [0.7, 0.1], [0.9, 0.1]]
