title: NREL TMY3
match: {headings: [Date (MM/DD/YYYY), Time (HH:MM), Wspd source]}
stamp: end
