"""The columns of network tables that other tools write, and those that may change the answer.

PyPSA's are the attributes of its lines, transformers, links and buses, in version 1.4.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wtuc_cli.inputs.network import matpower_fields
from wtuc_cli.inputs.tables import key_of


class Weighty(NamedTuple):
    """A column that changes the answer, unless all its cells are empty or among the `defaults`."""

    pattern: str  # of its heading's words, in lower case and with a space between them
    what: str
    field: str = ""  # ours, which could take it
    defaults: tuple[float | str, ...] = ()

    def matches(self, heading: str) -> bool:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold()
        return bool(re.search(self.pattern, " ".join(re.findall(r"[^\W_]+", spaced))))


@dataclass(frozen=True)
class Layout:
    """A tool's table. Headings are given as their keys."""

    signs: tuple[str, ...] = ()  # any one of these headings shows it
    used: Mapping[str, str] = field(default_factory=dict)  # our field for each heading
    without_effect: frozenset[str] = frozenset()
    weighty: tuple[Weighty, ...] = ()


def _matpower(signs: tuple[str, ...], columns: Sequence[matpower_fields.Column]) -> Layout:
    fields = {key_of(text): it.field for it in columns for text in (it.name, it.heading)}
    used = {key: name for key, name in fields.items() if name}
    return Layout(signs, used, frozenset(fields.keys() - used.keys()))


def _keys(headings: str) -> frozenset[str]:
    return frozenset(map(key_of, headings.split()))


# Without investment and commitment, which are refused below, these have no effect on a dispatch.
_PYPSA_ASSET = (
    "capital_cost overnight_cost discount_rate fom_cost build_year lifetime length terrain_factor "
    "capital_cost_piecewise_opt p0 p1 mu_lower mu_upper"
)
PYPSA_LINES = Layout(
    ("bus0", "snom"),
    {"snom": "limit_mw", "smaxpu": "s_max_pu"},
    _keys(
        f"{_PYPSA_ASSET} r g b s_nom_mod s_nom_min s_nom_max s_nom_set s_nom_opt num_parallel "
        "v_ang_min v_nom sub_network q0 q1 x_pu r_pu g_pu b_pu x_pu_eff r_pu_eff "
        "model tap_side tap_position phase_shift_opt"
    ),
    (
        Weighty("^type$", "a standard type, from which PyPSA takes the reactance"),
        Weighty("^carrier$", "a carrier other than AC", defaults=("ac",)),
        Weighty("^s nom extendable$", "a rating that the optimiser chooses", defaults=(0,)),
        Weighty("^v ang max$", "PyPSA's limit on the angle", defaults=(math.inf, "inf")),
        Weighty("^phase shift m(in|ax)$", "a phase shift that the optimiser chooses", "", (0,)),
    ),
)
PYPSA_LINKS = Layout(
    ("bus0", "pnom"),
    {"pnom": "limit_mw"},
    _keys(
        f"{_PYPSA_ASSET} type carrier p_nom_mod p_nom_min p_nom_max p_nom_set p_nom_opt p_init p "
        "stand_by_cost start_up_cost shut_down_cost min_up_time min_down_time up_time_before "
        "down_time_before ramp_limit_start_up ramp_limit_shut_down cyclic_delay "
        "maintenance_duration maintenance_pu maintenance_events marginal_cost_piecewise_opt"
    ),
    (
        Weighty(r"^bus(?![01]$)\d+$", "a further bus"),
        Weighty("^p nom extendable$", "a rating that the optimiser chooses", defaults=(0,)),
        Weighty("^p set$", "a fixed flow"),
        Weighty("^(committable|maintainable)$", "a link that is switched", defaults=(0,)),
        Weighty("^ramp limit (up|down)$", "a ramp on a link"),
        Weighty(r"^delay\d*$", "a delay", defaults=(0,)),
    ),
)
# Its files of values by snapshot, as in links-p_max_pu.csv, that are inputs.
PYPSA_SERIES = (
    *("s_max_pu", "phase_shift", "efficiency", "p_set", "p_min_pu", "p_max_pu"),
    *("marginal_cost", "marginal_cost_quadratic", "ramp_limit_up", "ramp_limit_down"),
)

_LAYOUTS = {
    "buses": (_matpower(("busi",), matpower_fields.BUS),),
    "branches": (_matpower(("fbus", "ratea"), matpower_fields.BRANCH), PYPSA_LINES),
    "links": (PYPSA_LINKS,),
}

_STATUS = Weighty(
    r"status|\bin ?service|^(is )?active$|enabled|^closed$", "a status", "in_service", (1,)
)
_RATING = Weighty(
    r"\b(rating|rated|limit|lim|capacity|cap|ntc|mva|mw|ampacity)\b|^rate\b|"
    r"\b[psif] ?(max|nom)\b|\bmax ?(flow|power|[psi])\b",
    "a rating",
    "limit_mw",
)
# In a table of any layout. The first that matches a heading says what the column is.
WEIGHTY = {
    "buses": (
        Weighty(r"^gs\b|shunt g\b", "a shunt, which is a constant load", "shunt_mw", (0,)),
        _STATUS._replace(field=""),
    ),
    "branches": (
        _STATUS,
        Weighty(r"\btaps?\b|^(tr |turns )?ratio\b", "a tap ratio", "tap_ratio", (0, 1)),
        Weighty(r"ang(le)? ?min|min ?ang", "a limit on the angle", "angle_min_deg", (0, -360)),
        Weighty(r"ang(le)? ?max|max ?ang", "a limit on the angle", "angle_max_deg", (0, 360)),
        Weighty(r"shift|^angle\b", "a phase shift", "shift_deg", (0,)),
        Weighty(r"^(circuits|parallel)$", "a number of circuits in one row", defaults=(1,)),
        Weighty(r"emergency|\bste\b", "a rating after an outage", "emergency_mw"),
        _RATING,
    ),
    "links": (
        _STATUS,
        Weighty(r"^efficiency$", "an efficiency under 1", defaults=(1,)),
        Weighty(r"^loss(es|\d)?\b", "a loss", defaults=(0,)),
        Weighty(r"^marginal cost|hurdle|wheeling", "a price on the flow", defaults=(0,)),
        Weighty(r"reverse|backward|^p ?min\b|^min flow", "a limit on the flow back", "reverse_mw"),
        _RATING,
    ),
}


def layout_of(kind: str, headings: Sequence[str]) -> Layout:
    """The layout that these headings show, or an empty one."""
    keys = set(map(key_of, headings))
    return next((it for it in _LAYOUTS[kind] if keys.intersection(it.signs)), Layout())
