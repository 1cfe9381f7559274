"""Every field of a MATPOWER case, and what it means to a DC network.

The source is MATPOWER 8.1: `caseformat`, `idx_bus`, `idx_brch`, `loadcase` and the `toggle_`
extensions. The entries for HVDC grids are those of MatACDC and of PGLib's HVDC cases.
"""

from typing import NamedTuple


class Column(NamedTuple):
    """A column of a matrix. One without our `field` has no part in a DC power flow."""

    name: str  # as in MATPOWER's code
    heading: str  # as in the comments of its case files
    field: str = ""


BUS = (
    Column("BUS_I", "bus_i", "name"),
    Column("BUS_TYPE", "type", "bus_type"),
    Column("PD", "Pd", "load_share"),
    Column("QD", "Qd"),
    Column("GS", "Gs", "shunt_mw"),
    Column("BS", "Bs"),
    Column("BUS_AREA", "area"),
    Column("VM", "Vm"),
    Column("VA", "Va"),
    Column("BASE_KV", "baseKV"),
    Column("ZONE", "zone"),
    Column("VMAX", "Vmax"),
    Column("VMIN", "Vmin"),
    # These are results.
    Column("LAM_P", "lam_P"),
    Column("LAM_Q", "lam_Q"),
    Column("MU_VMAX", "mu_Vmax"),
    Column("MU_VMIN", "mu_Vmin"),
)
BRANCH = (
    Column("F_BUS", "fbus", "from_bus"),
    Column("T_BUS", "tbus", "to_bus"),
    Column("BR_R", "r"),
    Column("BR_X", "x", "reactance"),
    Column("BR_B", "b"),
    Column("RATE_A", "rateA", "limit_mw"),
    Column("RATE_B", "rateB"),
    Column("RATE_C", "rateC", "emergency_mw"),
    Column("TAP", "ratio", "tap_ratio"),
    Column("SHIFT", "angle", "shift_deg"),
    Column("BR_STATUS", "status", "in_service"),
    Column("ANGMIN", "angmin", "angle_min_deg"),
    Column("ANGMAX", "angmax", "angle_max_deg"),
    # These are results.
    Column("PF", "Pf"),
    Column("QF", "Qf"),
    Column("PT", "Pt"),
    Column("QT", "Qt"),
    Column("MU_SF", "mu_Sf"),
    Column("MU_ST", "mu_St"),
    Column("MU_ANGMIN", "mu_angmin"),
    Column("MU_ANGMAX", "mu_angmax"),
)
DCLINE = (Column("F_BUS", "fbus"), Column("T_BUS", "tbus"), Column("BR_STATUS", "status", "status"))

REFERENCE, ISOLATED = 3, 4  # types of bus

# The entries of `mpc`. One that is in none of these lists stops the run, unless it is empty.
READ = ("version", "baseMVA", "bus", "branch")
WITHOUT_EFFECT = (
    *("gen", "gencost", "gentype", "genfuel", "gen_name"),  # the units come from a table
    *("areas", "bus_name", "branch_name", "dcpol"),
    *("f", "et", "success", "iterations"),  # results
)
# These stop the run unless `links` stands in for them.
DC_LINES = ("dcline", "dclinecost")
DC_GRIDS = ("dcbus", "dcconv", "dcbranch", "busdc", "convdc", "branchdc")
NOT_IN_THE_MODEL = {
    "if": "limits on the flows of interfaces",
    "reserves": "reserves by zone",
    "softlims": "soft limits",
    "userfcn": "callbacks",
    **dict.fromkeys(("A", "l", "u", "user_constraints"), "constraints of the user's own"),
    **dict.fromkeys(("N", "Cw", "H", "fparm"), "costs of the user's own"),
    **dict.fromkeys(("z0", "zl", "zu"), "variables of the user's own"),
}
