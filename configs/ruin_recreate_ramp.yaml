# Ruin and recreate on the paper's ten units and wind farm, with ramp limits.
extends: ruin_recreate.yaml
published: null
system:
  ramps: true
