title: RTE éCO2mix
match: {headings: [Date, "Heure*", "Consommation*", "Pr*vision J-1*"]}
time_column: [Date, "Heure*"]
column: Consommation*
