title: ERCOT's daily load
match: {headings: [OperDay, HourEnding, DSTFlag]}
time_column: [OperDay, HourEnding]
zone: America/Chicago
ignore: [DSTFlag]
