# NBABC-LS on the paper's ten units and wind farm, without ramp limits.
extends: nbabc_gc.yaml
algorithm:  # 200 cycles, unless a budget is given
  name: nbabc_ls
  colony_size: 20
  psi: [0.5, 0.1]
  limit: 20
  alpha: 0.02
published:
  source: NBABC-LS in Table IV of Singhal et al.
  best: 561522.47
  mean: 561662.90
  worst: 561838.95
  std: 85.48
  mean_seconds: 39.13
