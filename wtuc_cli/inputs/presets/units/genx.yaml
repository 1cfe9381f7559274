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
# Investment, and GenX's own classes of reserve.
ignore: [R_ID, Zone, region, cluster, Model, New_Build, Can_Retire, Max_Cap_MW, Min_Cap_MW, Inv_Cost_*,
  Fixed_OM_Cost_*, Reg_Max, Rsv_Max, Reg_Cost, Rsv_Cost]
