# NBABC-LS on the paper's ten units and wind farm, with ramp limits.
extends: nbabc_ls.yaml
system:
  ramps: true
published:
  source: NBABC-LS in Table IV of Singhal et al.
  best: 563687.63
  mean: 564059.06
  worst: 564362.15
  std: 183.39
  mean_seconds: 67.45
