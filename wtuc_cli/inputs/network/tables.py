"""Tables of buses, of branches and of links."""

import math

from wtuc_cli.inputs.limits import MAX_BRANCHES, MAX_BUSES, MAX_MW
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.network.branch_data import USUAL_BASE_MVA, BranchData
from wtuc_cli.inputs.network.columns import UNITS, is_given, read_columns, unit_factor
from wtuc_cli.inputs.network.grid import Grid, names_by_ends
from wtuc_cli.inputs.network.known_columns import PYPSA_LINES, PYPSA_LINKS, layout_of
from wtuc_cli.inputs.network.matpower_fields import ISOLATED
from wtuc_cli.inputs.tables import key_of
from wtuc_cli.inputs.tables.decimals import range_fault
from wtuc_cli.inputs.tables.fields import BLANK, NO_LIMIT, Fields, product
from wtuc_cli.inputs.tables.options import FieldOptions
from wtuc_cli.inputs.truths import FLAGS
from wtuc_cli.model.network import Branch, Link
from wtuc_cli.text import first_few

Line = tuple[int, str, tuple[str, str]]  # its row, its name and its two buses

_MOST_NAMED = 8
_MATPOWER_RATINGS = ("ratea", "rateb", "ratec")  # under these headings, a 0 is an empty cell


def read_buses(options: FieldOptions, notes: list[str]) -> Grid:
    fields = read_columns("buses", options, MAX_BUSES, notes)
    names = _named(fields, fields.texts("name"))
    fields.find_replaced(names)
    shares = _numbers(fields, "load_share", 0.0, -MAX_MW, MAX_MW)
    shunts_mw = _numbers(fields, "shunt_mw", 0.0, -MAX_MW, MAX_MW)
    areas = fields.classes("area") if "area" in fields.origins and _filled(fields, "area") else []
    for row, text in enumerate(fields.texts("bus_type")):
        if text.partition(".")[0] == str(ISOLATED):
            remedy = "remove it and its branches, as with `without`"
            fields.fault(f"the type {ISOLATED} is an isolated bus; {remedy}", "bus_type", row)
    fields.table.raise_faults()
    return Grid(tuple(names), tuple(shares), tuple(areas), shunt_mw=tuple(shunts_mw))


def read_branches(options: FieldOptions, notes: list[str]) -> tuple[Branch, ...]:
    fields = read_columns("branches", options, MAX_BRANCHES, notes)
    lines = _in_service(fields, "")
    limits_mw = _ratings_mw(fields, "limit_mw", lines, [math.inf] * len(fields.table))
    columns = {
        "reactance": _reactances(fields, lines),
        "limit_mw": limits_mw,
        "emergency_mw": _ratings_mw(fields, "emergency_mw", lines, limits_mw),
        "tap_ratio": _numbers(fields, "tap_ratio", 0.0, 0, MAX_MW),
        "shift_mw": _numbers(fields, "shift_mw", 0.0, -MAX_MW, MAX_MW),
        "shift_deg": _numbers(fields, "shift_deg", 0.0, -360, 360),
        "angle_min_deg": _numbers(fields, "angle_min_deg", -math.inf, -math.inf, MAX_MW),
        "angle_max_deg": _numbers(fields, "angle_max_deg", math.inf, -MAX_MW, math.inf),
        "base_mva": _numbers(fields, "base_mva", USUAL_BASE_MVA, 1e-6, MAX_MW),
    }
    fields.table.raise_faults()
    branches, needs_base = [], False
    for row, name, ends in lines:
        data = BranchData(**{key: numbers[row] for key, numbers in columns.items()})
        needs_base |= data.needs_base
        try:
            branches.append(data.branch(name, ends))
        except ValueError as error:
            fields.table.fault(str(error), row=row)
    fields.table.raise_faults()
    if needs_base and not is_given(fields, "base_mva"):
        if layout_of("branches", fields.table.headings) is PYPSA_LINES:
            raise fields.table.refusal(
                "its angles need the base of its reactances; take x_pu_eff as the reactance, "
                "with `values: {base_mva: 1}`"
            )
        fields.table.note(
            f"its angles are turned into MW on a base of {USUAL_BASE_MVA:g} MVA; "
            "give any other as `values: {base_mva: ...}`"
        )
    return tuple(branches)


def _reactances(fields: Fields, lines: list[Line]) -> list[float]:
    """By row: the reactance, or 1 over the susceptance."""
    key = "susceptance" if is_given(fields, "susceptance") else "reactance"
    numbers = _numbers(fields, key, BLANK, -MAX_MW, MAX_MW)
    for row, name, _ in lines:
        if numbers[row] == BLANK:
            fields.fault(f"{name} has none; give it one", key, row)
        elif key == "susceptance" and numbers[row] == 0:
            fields.fault(f"the susceptance of {name} is 0; leave an open line out", key, row)
    if key == "reactance":
        return numbers
    return [1 / number if number else math.inf for number in numbers]


def _ratings_mw(
    fields: Fields, key: str, lines: list[Line], defaults_mw: list[float]
) -> list[float]:
    """By row: a branch's rating times any `s_max_pu`, or else its default."""
    ratings_mw = _numbers(fields, key, BLANK, 0, math.inf)
    origin = fields.origins.get(key)
    if origin and key_of(fields.table.headings[origin.column]) in _MATPOWER_RATINGS:
        ratings_mw = [mw or BLANK for mw in ratings_mw]
    if key == "limit_mw":
        shares = _numbers(fields, "s_max_pu", 1.0, 0, MAX_MW)
        ratings_mw = list(map(_share_mw, shares, ratings_mw))
    for row, name, _ in lines:
        if ratings_mw[row] == 0:  # some tools mean no limit by it, and others an open line
            remedy = "leave the cell empty for no limit, or leave an open line out"
            fields.fault(f"the limit of {name} is 0; {remedy}", key, row)
    pairs = zip(ratings_mw, defaults_mw, strict=True)
    return [default_mw if mw == BLANK else mw for mw, default_mw in pairs]


def read_links(options: FieldOptions, notes: list[str]) -> tuple[Link, ...]:
    fields = read_columns("links", options, MAX_BRANCHES, notes)
    lines = _in_service(fields, "link ")
    is_pypsa = layout_of("links", fields.table.headings) is PYPSA_LINKS
    ratings_mw = _numbers(fields, "limit_mw", math.inf, 0, math.inf)
    reverses_mw = _numbers(fields, "reverse_mw", BLANK, 0, math.inf)
    most_shares = _numbers(fields, "p_max_pu", 1.0, 0, MAX_MW)
    least_shares = _numbers(fields, "p_min_pu", 0.0 if is_pypsa else BLANK, -MAX_MW, MAX_MW)
    links = []
    for row, name, ends in lines:
        limit_mw, reverse_mw = _share_mw(most_shares[row], ratings_mw[row]), reverses_mw[row]
        if least_shares[row] > 0:
            fields.fault(f"{name} has a least flow, which the model lacks", "p_min_pu", row)
        if reverse_mw == BLANK and least_shares[row] != BLANK:
            reverse_mw = _share_mw(-least_shares[row], ratings_mw[row])
        is_symmetric = reverse_mw in (BLANK, limit_mw)
        links.append(Link(name, *ends, limit_mw, None if is_symmetric else reverse_mw))
    fields.table.raise_faults()
    if is_pypsa and not is_given(fields, "reverse_mw"):
        fields.table.note("as in PyPSA, a link is one-way unless p_min_pu or reverse_mw is given")
    return tuple(links)


def _share_mw(share: float, rating_mw: float) -> float:
    """This share of a rating. An empty rating stays empty, and none of an infinite one is 0."""
    if share == 1 or rating_mw == BLANK:
        return rating_mw
    return product(share, rating_mw) if share else 0.0


def _numbers(fields: Fields, name: str, default: float, low: float, high: float) -> list[float]:
    cells = []
    if origin := fields.origins.get(name):
        scale = unit_factor(origin.unit, name) or 1.0
        words = FLAGS if name == "in_service" else NO_LIMIT
        cells = [scale * cell for cell in fields.numbers(name, UNITS.get(name, ""), words)]
    numbers = fields.completed(name, cells, default)
    for row, number in enumerate(numbers):
        if number != BLANK and (fault := range_fault(number, low, high)):
            fields.fault(fault, name, row)
    return numbers


def _filled(fields: Fields, name: str) -> list[str]:
    texts = fields.texts(name)
    for row in (row for row, text in enumerate(texts) if not text):
        fields.fault("is empty", name, row)
    return texts


def _named(fields: Fields, names: list[str]) -> list[str]:
    for row, fault in name_faults(names):
        fields.fault(fault, "name", row)
    return names


def _in_service(fields: Fields, prefix: str) -> list[Line]:
    """The lines whose status is over 0. It also finds the rows that are replaced."""
    ends = list(zip(_filled(fields, "from_bus"), _filled(fields, "to_bus"), strict=True))
    names = fields.texts("name") if "name" in fields.origins else [*names_by_ends(ends, prefix)]
    fields.find_replaced(_named(fields, names))
    states = _numbers(fields, "in_service", 1.0, -MAX_MW, 1)
    if out := [name for name, state in zip(names, states, strict=True) if state <= 0]:
        fields.table.note(f"out of service, and left out: {first_few(out, _MOST_NAMED)}")
    return [(row, name, ends[row]) for row, name in enumerate(names) if states[row] > 0]
