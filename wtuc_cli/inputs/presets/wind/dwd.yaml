title: DWD
match: {headings: [STATIONS_ID, MESS_DATUM, F]}
time_column: MESS_DATUM
stamp: end
column: F
unit: m/s
