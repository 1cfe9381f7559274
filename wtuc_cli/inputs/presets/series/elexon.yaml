title: Elexon
match: {headings: [PublishTime, StartTime, SettlementDate, SettlementPeriod]}
time_column: StartTime
zone: Europe/London
ignore: [PublishTime]
