# The paper's ten units with a farm of 600 MW, four times the paper's and 40% of the peak load.
# It is planned as in the paper: the farm's expected power, its two penalties and its reserve share.
# `make wind` runs the three configs of this folder, and replays them on the same fresh outcomes.
extends: ../nbabc_gc.yaml
published: null
label: The paper's way
wind:
  turbines: 200
runs: 10
