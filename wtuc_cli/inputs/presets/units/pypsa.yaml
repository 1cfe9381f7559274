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
  initial_mw: p_init
# Read by their aliases: name, bus, carrier, type, marginal_cost, committable, start_up_cost,
# shut_down_cost, stand_by_cost, min_up_time, min_down_time, up_time_before and down_time_before.
without: {active: [false]}
# Results, and what serves power flows, investment or maintenance alone. `efficiency` is for emissions.
ignore: [control, efficiency, q_set, p_nom_opt, p_nom_min, p_nom_max, p_nom_set, capital_cost,
  overnight_cost, discount_rate, fom_cost, build_year, lifetime, weight, maintenance_duration,
  maintenance_pu, maintenance_events, capital_cost_piecewise_opt]
tool:
  name: PyPSA
  source: the attributes of a generator in PyPSA 1.4
  defaults: {committable: 0, initial_on_h: 1, cost_linear: 0}
  unsupported:
    p_set:
      means: fixes the output since PyPSA 1; give that output as both limits, and empty the cell
    p_nom_extendable:
      harmless: [false]
      means: lets PyPSA choose the capacity, and the model lacks investment; fix the capacities first
    p_nom_mod:
      harmless: [0]
      means: divides a generator into modules; give each module a row, or the row a count
    e_sum_min:
      harmless: [-.inf]
      means: is the least energy over the horizon; state it under `rules`, and empty the cell
    e_sum_max:
      harmless: [.inf]
      means: is the most energy over the horizon; state it under `rules`, and empty the cell
    sign:
      harmless: [1]
      means: turns or scales the output, which the model cannot; leave those rows out with `without`
    maintainable:
      harmless: [false]
      means: lets PyPSA schedule maintenance, which the model lacks
  unsupported_files: [p_min_pu, p_max_pu, p_set, marginal_cost, marginal_cost-pw,
    marginal_cost_quadratic, start_up_cost, shut_down_cost, stand_by_cost, ramp_limit_up,
    ramp_limit_down]
