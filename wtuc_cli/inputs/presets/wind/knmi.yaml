title: KNMI
match: {headings: ["*STN", YYYYMMDD, FH]}
stamp: end
column: FH
unit: 0.1 m/s
