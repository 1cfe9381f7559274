title: EnergyPlus
match: {above: DATA PERIODS}
time_column: [1, 2, 3, 4]
stamp: end
column: 22
unit: m/s
