# The local search's alpha, 0.01 to 0.3 (the paper's section VII).
extends: ../nbabc_ls.yaml
name: tune_alpha
published: null
sweep:
  algorithm.alpha: [0.01, 0.02, 0.05, 0.1, 0.2, 0.3]
