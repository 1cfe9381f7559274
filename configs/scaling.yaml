# The 10- to 100-unit benchmarks: copies of the ten units of Kazarlis et al. (1996), without wind.
system:
  units: ../data/kazarlis10_units.csv
  load: ../data/kazarlis10_load.csv
  reserve: 0.10
  ramps: false
dispatch: hourly
sweep:
  system.copies: [1, 2, 4, 6, 8, 10]
  algorithm: [ga, nbabc, nbabc_ls, nbabc_gc, ruin_recreate]
