title: RTS-GMLC's bus.csv
match: {headings: [Bus ID, Bus Name, MW Load, MVAR Load, Area]}
columns: {name: Bus ID, load_share: MW Load, area: Area}
ignore: [Bus Name, BaseKV, Bus Type, MVAR Load, V Mag, V Angle, MW Shunt G, MVAR Shunt B, Sub Area, Zone]
