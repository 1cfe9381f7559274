# loads-p_set.csv, with a column for each load. Any table may look so, hence no `match`.
title: PyPSA's loads
time_column: 1
column: "?*"
tool: {name: PyPSA, source: "the CSV export of PyPSA 1.4"}
