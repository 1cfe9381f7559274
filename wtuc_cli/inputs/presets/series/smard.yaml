title: SMARD
match: {headings: [Datum von, Datum bis]}
time_column: Datum von
zone: Europe/Berlin
decimal: ","
column: "*Netzlast[ )][[ ]*"
ignore: [Datum bis]
