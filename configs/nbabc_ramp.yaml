# NBABC on the paper's ten units and wind farm, with ramp limits.
extends: nbabc.yaml
system:
  ramps: true
published:
  source: NBABC in Table IV of Singhal et al.
  best: 564220.88
  mean: 564591.18
  worst: 564877.61
  std: 187.84
  mean_seconds: 79.52
