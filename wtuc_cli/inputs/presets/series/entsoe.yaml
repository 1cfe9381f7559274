title: ENTSO-E
match: {headings: ["Actual Total Load*", "Day-ahead Total Load Forecast*"]}
column: Actual Total Load*
ignore: ["Day-ahead Total Load Forecast*"]
