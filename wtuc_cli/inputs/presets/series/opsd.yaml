title: Open Power System Data
match: {headings: [utc_timestamp, cet_cest_timestamp]}
time_column: cet_cest_timestamp
