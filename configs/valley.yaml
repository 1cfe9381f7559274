# Five units and a wind plant of 240 MW for a day, on INVENTED data. The manual's recipes extend it.
system:
  units: {file: ../data/valley/units.csv, ignore: inertia_mws}
  load: {file: ../data/valley/day.csv, column: load_mw}
  reserve: 0.05
renewables:
  - {name: Wind, file: ../data/valley/day.csv, column: wind_mw, bus: Moor}
emissions: {price: 0}
algorithm: lagrangian
runs: 1
