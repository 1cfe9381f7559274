title: MATPOWER's gen and gencost, side by side
match: {headings: [Pmax, Pmin, mBase, model, startup, shutdown]}
columns:
  start_cost: startup
  shutdown_cost: shutdown
without: {status: [0]}
# `model` and the count of terms are left to the user, since they say what the further cells are.
ignore: [Pg, Qg, Qmax, Qmin, Vg, mBase, "Pc[12]", "Qc[12]m*", ramp_agc, ramp_10, ramp_30, ramp_q, apf]
