title: ERA5
match: {headings: ["*time", "u10*", "v10*"]}
unit: m/s
