title: PJM
match: {headings: [datetime_beginning_utc, datetime_beginning_ept]}
time_column: datetime_beginning_ept
utc_column: datetime_beginning_utc
