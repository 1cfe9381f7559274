title: AEMO
match: {headings: [SETTLEMENTDATE, TOTALDEMAND]}
time_column: SETTLEMENTDATE
stamp: end
zone: Australia/Brisbane  # market time, which never changes
column: TOTALDEMAND
