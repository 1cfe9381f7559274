title: PyPSA's generators.csv
match: {headings: [p_nom]}
columns:
  rated_mw: p_nom
  p_min_mw: {column: p_min_pu, unit: pu}
  p_max_mw: {column: p_max_pu, unit: pu}
  cost_quadratic: marginal_cost_quadratic
  ramp_up_mw: {column: ramp_limit_up, unit: pu}
  ramp_down_mw: {column: ramp_limit_down, unit: pu}
  startup_mw: {column: ramp_limit_start_up, unit: pu}
  shutdown_mw: {column: ramp_limit_shut_down, unit: pu}
without: {active: [false]}
# Results, and what serves power flows and investment alone. `efficiency` is for emissions.
ignore: [control, efficiency, p_set, q_set, p_nom_opt, p_nom_min, p_nom_max, p_nom_mod, capital_cost,
  build_year, lifetime, weight]
