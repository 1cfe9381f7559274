title: NASA POWER
match: {headings: [YEAR, MO, DY, HR, "WS*M"]}
unit: m/s
