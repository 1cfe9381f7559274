title: EIA's API
match: {headings: [period, respondent, value, value-units]}
time_column: period
column: value
