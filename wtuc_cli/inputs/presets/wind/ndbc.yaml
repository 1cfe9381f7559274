title: NOAA NDBC
match: {headings: ["*YY", MM, DD, hh, WSPD, GST]}
unit: m/s
