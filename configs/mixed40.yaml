# Forty generated units, no two alike, without wind. For ramps, add --set system.ramps=true.
system:
  units: ../data/mixed40_units.csv
  load: ../data/mixed40_load.csv
  reserve: 0.10
  ramps: false
algorithm: ruin_recreate
