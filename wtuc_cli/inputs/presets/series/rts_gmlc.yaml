title: RTS-GMLC's regional load
match: {headings: [Year, Month, Day, Period, "1", "2", "3"]}
column: "[0-9]*"
