title: DWD
match: {headings: [STATIONS_ID, MESS_DATUM, FF_10]}
time_column: MESS_DATUM
stamp: end
column: FF_10
unit: m/s
