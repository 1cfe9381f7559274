# The genetic algorithm on the paper's ten units and wind farm, without ramp limits.
extends: nbabc_gc.yaml
algorithm:  # 200 cycles, unless a budget is given
  name: ga
  population_size: 30
  crossover: 0.8
  mutation: 0.012
published:
  source: GA in Table IV of Singhal et al.
  best: 561865.07
  mean: 561996.77
  worst: 562181.36
  std: 103.30
  mean_seconds: 46.61
