name: case
system:
  units: units.csv
  load: load.csv
  reserve: 0
  reserve_rule: deliverable
  fast_start: []
  held: held.csv
emissions: {price: 15}
algorithm: lagrangian
renewables:
- {name: W0, file: wind.csv, column: W0, curtail: true, capacity_credit: 1}
storage:
- name: S0
  power_mw: 40
  energy_mwh: 100
  charge_efficiency: 0.9
  discharge_efficiency: 0.9
  initial_mwh: 32
  final_mwh: 0
  charge_mw: [40, 40, 40, 0, 40]
- name: S1
  power_mw: 30
  energy_mwh: 120
  charge_efficiency: 1
  discharge_efficiency: 1
  initial_mwh: 51
  final_mwh: 51
  inflow_mw: [5, 0, -8, 0, 15]
rules:
- name: R0
  sum: starts
  times: {G3: 2, G2: 2, G1: 2}
  over: 2
  at_most: 1
  at_least: 0
  price: 30
- name: R1
  sum: output
  times: {G0: 2, G1: 3, S0: 1, G2: 1}
  over: 2
  at_most: 653.4
