title: IESO
match: {headings: [Date, Hour, Market Demand]}
zone: Etc/GMT+5  # Eastern Standard Time throughout the year
