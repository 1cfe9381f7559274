# NBABC-LS on the paper's ten units and wind farm, with ramp limits.
extends: nbabc_ls.yaml
system:
  ramps: true
published:
  source: Singhal, Naresh and Sharma, Table IV
  best: 563687.63
  mean: 564059.06
  worst: 564362.15
  std: 183.39
  mean_seconds: 67.45
