# Wind behind a weak line, on INVENTED data. The Pass carries at most 120 MW from the Moor, where
# 240 MW may blow. Is a battery worth more beside the wind, or beside the load?
extends: valley.yaml
storage:
  - name: Battery
    bus: Moor
    power_mw: 60
    energy_mwh: 240
    charge_efficiency: 0.92
    discharge_efficiency: 0.92
network:
  buses: ../data/valley/buses.csv
  branches: ../data/valley/branches.csv
sweep:
  network: [false, true]  # the difference is the cost of congestion
  storage.Battery.bus: [Moor, Town]
