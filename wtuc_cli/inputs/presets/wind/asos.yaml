title: Iowa Mesonet ASOS
match: {headings: [station, "valid*", sknt]}
column: sknt
unit: knots
