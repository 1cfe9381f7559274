title: Dispa-SET's table of power plants
match: {headings: [PowerCapacity, PartLoadMin]}
columns:
  rated_mw: PowerCapacity
  p_min_mw: {column: PartLoadMin, unit: pu}
  ramp_up_mw: {column: RampUpRate, unit: pu/min}
  ramp_down_mw: {column: RampDownRate, unit: pu/min}
ignore: [Zone, Year, StartUpTime, MinEfficiency]
