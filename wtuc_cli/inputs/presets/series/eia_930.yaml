title: EIA-930
match: {headings: [Local Time at End of Hour, UTC Time at End of Hour, Demand (MW)]}
time_column: Local Time at End of Hour
utc_column: UTC Time at End of Hour
column: Demand (MW)
ignore: [Data Date]
