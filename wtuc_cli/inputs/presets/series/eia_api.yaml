title: EIA's API
match: {headings: [period, respondent, value, value-units]}
time_column: period
column: value
stamp: end
tool:
  name: EIA's API
  source: the metadata of electricity/rto in version 2, and the Hourly Electric Grid Monitor's notes
  zone: UTC
