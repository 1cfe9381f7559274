title: Dispa-SET's table of power plants
match: {headings: [PowerCapacity, PartLoadMin]}
columns:
  rated_mw: PowerCapacity
  p_min_mw: {column: PartLoadMin, unit: pu}
  ramp_up_mw: {column: RampUpRate, unit: pu/min}
  ramp_down_mw: {column: RampDownRate, unit: pu/min}
  emission_linear: {column: CO2Intensity, unit: t/MWh}
# Read by their aliases: Unit, Nunits, Technology, Fuel, Efficiency, MinUpTime, MinDownTime,
# NoLoadCost and StartUpCost.
ignore: [Zone, Year, StartUpTime, MinEfficiency]
tool:
  name: Dispa-SET
  source: the section on power plant data in its manual, and its preprocessing
  ramps_bind_starts: true
  unsupported:
    RampingCost:
      harmless: [0]
      means: is a cost of changing the output, which the model lacks
    CHP*:
      harmless: [0]
      means: ties the output to a demand for heat, which the model lacks
    STO[CSM]*:
      harmless: [0]
      means: belongs to a store; leave those rows out with `without`, and give them under `storage`
    COP:
      harmless: [0]
      means: belongs to a plant that turns power into heat; leave those rows out with `without`
