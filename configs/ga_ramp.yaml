# The genetic algorithm on the paper's ten units and wind farm, with ramp limits.
extends: ga.yaml
system:
  ramps: true
published:
  source: GA in Table IV of Singhal et al.
  best: 564809.62
  mean: 565030.50
  worst: 565616.04
  std: 244.76
  mean_seconds: 81.07
