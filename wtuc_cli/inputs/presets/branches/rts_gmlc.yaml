title: RTS-GMLC's branch.csv
match: {headings: [UID, From Bus, To Bus, X, Cont Rating, STE Rating]}
# As in its published solution, the flows follow from X alone, without Tr Ratio.
columns: {name: UID, reactance: X, limit_mw: Cont Rating, emergency_mw: STE Rating}
ignore: [R, B, LTE Rating, Perm OutRate, Duration, Tr Ratio, Tran OutRate, Length]
