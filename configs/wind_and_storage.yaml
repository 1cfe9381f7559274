# How much wind and storage should a system have? docs/worked-study.md takes this to a conclusion.
system:
  units: ../data/ten_units_with_fuels.csv
  load: ../data/kazarlis10_load.csv
  reserve: 0.05
wind: {weibull: ../data/paper_weibull.csv}
storage:
  - {name: Battery, power_mw: 0, energy_mwh: 0, charge_efficiency: 0.92, discharge_efficiency: 0.92}
emissions: {price: 80}
algorithm: lagrangian
runs: 1
sweep:
  wind.turbines: [200, 400, 600, 800]
  Battery:
    storage.power_mw: [0, 150]
    storage.energy_mwh: [0, 600]
    label: [No battery, Battery]
  Plan:
    scenarios: [0, 100]
    label: [Forecast plan, Scenario plan]
