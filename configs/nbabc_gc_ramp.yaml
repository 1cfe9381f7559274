# NBABC-GC on the paper's ten units and wind farm, with ramp limits.
extends: nbabc_gc.yaml
system:
  ramps: true
published:
  source: NBABC-GC in Table IV of Singhal et al.
  best: 563687.63
  mean: 564017.91
  worst: 564185.36
  std: 161.82
  mean_seconds: 59.86
