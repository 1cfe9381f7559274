title: ERCOT's native load
match: {headings: ["Hour*End*", COAST, ERCOT]}
zone: America/Chicago
column: ERCOT
