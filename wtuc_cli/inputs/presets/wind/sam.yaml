title: NREL SAM
match: {headings: [Temperature, Direction, Speed]}
height_row: true
step_minutes: 60
