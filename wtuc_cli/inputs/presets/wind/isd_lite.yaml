title: NOAA ISD-lite
match: {width: 12}
time_column: [1, 2, 3, 4]
column: 9
unit: 0.1 m/s
