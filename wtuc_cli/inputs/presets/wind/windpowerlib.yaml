title: windpowerlib
match: {headings: [variable_name, wind_speed]}
height_row: true
