title: RTS-GMLC's gen.csv
match: {headings: [GEN UID, Output_pct_0, HR_avg_0]}
columns:
  name: GEN UID
  bus: Bus ID
  kind: Fuel
  cost_mw_1: {column: Output_pct_0, unit: pu}
  cost_mw_2: {column: Output_pct_1, unit: pu}
  cost_mw_3: {column: Output_pct_2, unit: pu}
  cost_mw_4: {column: Output_pct_3, unit: pu}
  cost_mw_5: {column: Output_pct_4, unit: pu}
  cost_slope_1: {column: HR_avg_0, unit: Btu/kWh}
  cost_slope_2: {column: HR_incr_1, unit: Btu/kWh}
  cost_slope_3: {column: HR_incr_2, unit: Btu/kWh}
  cost_slope_4: {column: HR_incr_3, unit: Btu/kWh}
  cost_slope_5: {column: HR_incr_4, unit: Btu/kWh}
  start_off_h_1: Start Time Hot Hr
  start_off_h_2: Start Time Warm Hr
  start_off_h_3: Start Time Cold Hr
  start_cost_1: Start Heat Hot MBTU
  start_cost_2: Start Heat Warm MBTU
  start_cost_3: Start Heat Cold MBTU
  emission_per_fuel: Emissions CO2 Lbs/MMBTU
ignore: [Gen ID, Unit Group, Unit Type, Category, MW Inj, MVAR Inj, V Setpoint p.u., QM* MVAR, FOR,
  MTT* Hr, Scheduled Maint Weeks, Fuel Sulfur Content %, Emissions *, Damping Ratio, Inertia MJ/MW,
  Base MVA, Transformer X p.u., Unit X p.u., Pump Load MW, Storage Roundtrip Efficiency]
# The others are read by their aliases: the limits, minimum times, ramp rate, fuel price and other costs.
tool:
  name: RTS-GMLC
  source: the columns of SourceData/gen.csv
  unsupported:
    Pump Load MW:
      harmless: [0]
      means: belongs to a store; leave those rows out with `without`, and give them under `storage`
