title: MATPOWER's gen and gencost, side by side
match: {headings: [Pmax, Pmin, mBase, model, startup, shutdown]}
columns:
  start_cost: startup
  shutdown_cost: shutdown
without: {status: [0, -1]}
# Read by their aliases: bus, Pmax, Pmin, c2, c1 and c0. `model` and `ncost` are checked against those.
# Results, and what serves power flows and reserves alone.
ignore: [Pg, Qg, Qmax, Qmin, Vg, mBase, "Pc[12]", "Qc[12]m*", ramp_agc, ramp_10, ramp_q, apf,
  "mu_[PQ]m*"]
tool:
  name: MATPOWER
  source: caseformat, idx_gen and idx_cost
  unsupported:
    status:
      harmless: [1]
      means: is 0 or less for a unit that is out of service; make each cell 0 or 1
    ramp_30:
      harmless: [0]
      means: "is the ramp in half an hour; use it with `columns: {ramp_mw: {column: ramp_30, times: 2}}`"
