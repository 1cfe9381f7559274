title: GenX's Thermal.csv
match: {headings: [Resource, Existing_Cap_MW, Cap_Size]}
columns:
  name: Resource
  rated_mw: Cap_Size
  count: num_units
  total_mw: Existing_Cap_MW
  p_min_mw: {column: Min_Power, unit: pu}
  ramp_up_mw: {column: Ramp_Up_Percentage, unit: pu}
  ramp_down_mw: {column: Ramp_Dn_Percentage, unit: pu}
# Read by their aliases: Fuel, Heat_Rate_MMBTU_per_MWh, Var_OM_Cost_per_MWh, Up_Time, Down_Time,
# Start_Cost_per_MW and Start_Fuel_MMBTU_per_MW.
# Investment, GenX's own classes of reserve, and the details of what is unsupported.
ignore: [R_ID, Zone, region, cluster, New_Build, Can_Retire, Max_Cap_MW, Min_Cap_MW, Inv_Cost_*,
  Fixed_OM_Cost_*, Reg_Max, Rsv_Max, Reg_Cost, Rsv_Cost, Can_Retrofit, Retrofit, Retrofit_Id,
  Retrofit_Efficiency, MGA, Resource_Type, Qualified_Hydrogen_Supply, Maintenance_*, Biomass,
  CCS_Disposal_Cost_*, Num_Fuels, "Fuel[1-9]*", "Heat[1-9]_Rate_*"]
tool:
  name: GenX
  source: tables 5 and 6 of the user guide's model inputs, and thermal_commit.jl
  ramps_bind_starts: true
  unsupported:
    Model:
      harmless: [1]
      means: "is 2 for a plant that is always on; say so with `values: {committable: {Model: {2: 0}}}`"
    MAINT:
      harmless: [0]
      means: lets GenX schedule maintenance, which the model lacks
    MULTI_FUELS:
      harmless: [0]
      means: lets a plant blend fuels, which the model lacks
    PWFU_*:
      harmless: [0]
      means: is part of a curve of fuel use; give the curve as cost_mw_1, cost_slope_1 and so on
    CO2_Capture_Fraction*:
      harmless: [0]
      means: is a share of carbon that is captured at a cost, which the model lacks
