title: RTS-GMLC's dc_branch.csv
match: {headings: [UID, From Bus, To Bus, Control Mode, MW Load]}
columns: {name: UID, limit_mw: MW Load}
ignore: rest
