# Ruin and recreate on the paper's ten units and wind farm, without ramp limits.
extends: nbabc_gc.yaml
algorithm: ruin_recreate
