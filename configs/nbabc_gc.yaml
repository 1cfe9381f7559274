# NBABC-GC on the paper's ten units and wind farm, without ramp limits.
# The other configs of the paper extend this one.
system:
  units: ../data/kazarlis10_units.csv
  load: ../data/kazarlis10_load.csv
  reserve: 0.10
  ramps: false
wind:
  name: WF
  weibull: ../data/paper_weibull.csv
  turbines: 50
  rated_mw: 3.0  # of one turbine
  rotor_diameter_m: 90
  cut_in_speed: 4
  rated_speed: 16
  cut_out_speed: 25
  air_density: 1.225
  power_coefficient: 0.189
  direct_cost: 0
  over_cost: 15
  under_cost: 10
  reserve_fraction: 0.05
algorithm:  # 200 cycles, unless a budget is given
  name: nbabc_gc
  colony_size: 20
  psi: [0.9, 0.1]
  limit: 30
dispatch: hourly  # the paper's rule
runs: 30
seed: 1
published:
  source: NBABC-GC in Table IV of Singhal et al.
  best: 561471.54
  mean: 561624.47
  worst: 561754.24
  std: 86.74
  mean_seconds: 34.80
