title: RTS-GMLC's bus.csv
match: {headings: [Bus ID, Bus Name, MW Load, MVAR Load, Area]}
columns: {name: Bus ID, load_share: MW Load, area: Area, shunt_mw: MW Shunt G}
ignore: [Bus Name, BaseKV, Bus Type, MVAR Load, V Mag, V Angle, MVAR Shunt B, Sub Area, Zone]
