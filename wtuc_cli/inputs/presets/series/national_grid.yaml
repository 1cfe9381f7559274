title: National Grid
match: {headings: [SETTLEMENT_DATE, SETTLEMENT_PERIOD, ND, TSD]}
zone: Europe/London
column: ND
ignore: ["EMBEDDED_*"]  # ND is already net of them
