# Lagrangian relaxation on the paper's ten units and wind farm, without ramp limits.
# It is made for large fleets: try --set system.pglib=ca/2014-09-01_reserves_3 --runs 1.
extends: nbabc_gc.yaml
algorithm: lagrangian
