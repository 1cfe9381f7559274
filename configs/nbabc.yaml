# NBABC on the paper's ten units and wind farm, without ramp limits.
extends: nbabc_gc.yaml
algorithm:  # 200 cycles, unless a budget is given
  name: nbabc
  colony_size: 20
  psi: [0.5, 0.1]
  limit: 20
published:
  source: NBABC in Table IV of Singhal et al.
  best: 561704.82
  mean: 561839.94
  worst: 561993.07
  std: 94.55
  mean_seconds: 50.29
