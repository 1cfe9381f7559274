# The year of year.yaml, planned on the forecast, with RTS-GMLC's 73 buses and without them.
# Each renewable plant stands at its own bus, and the lines keep to their continuous ratings.
extends: year.yaml
network:
  buses: ../RTS-GMLC/RTS_Data/SourceData/bus.csv
  branches: ../RTS-GMLC/RTS_Data/SourceData/branch.csv
  links: ../RTS-GMLC/RTS_Data/SourceData/dc_branch.csv
system:
  load: {column: null}  # the areas of the buses name the columns
renewables:
  Wind: &each_plant
    column: null
    each_column: true
    bus: {file: ../RTS-GMLC/RTS_Data/SourceData/gen.csv}
  Solar: *each_plant
  Rooftop: *each_plant
  Hydro: *each_plant
storage:
  Battery: {bus: "313"}
uncertainty:
  history:
    Wind: {name: "*_WIND_*", forecast: {column: null}, actual: {column: null}}
sweep:
  plan: null
  network: [false, true]
