title: GenX
match: {headings: [Time_Index, "*_MW_z1"]}
time_column: Time_Index
column: "*_MW_z*"
ignore: rest
