"""Tables of buses, of branches and of links."""

import math
from collections.abc import Mapping

from wtuc_cli.inputs.limits import MAX_BRANCHES, MAX_BUSES, MAX_MW
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.network.grid import Grid, names_by_ends
from wtuc_cli.inputs.tables import aliases, factor
from wtuc_cli.inputs.tables.decimals import range_fault
from wtuc_cli.inputs.tables.fields import BLANK, NO_LIMIT, REMARK, REMARKS, TRUTHS, Fields
from wtuc_cli.inputs.tables.options import FieldOptions
from wtuc_cli.model.network import Branch, Link
from wtuc_cli.text import first_few

_BUSES = aliases(
    name="bus busid busno busnumber busi node nodeid id busname",
    load_share="share load loadmw demand demandmw pd",
    area="",
    **{REMARK: REMARKS},
)
_LINKS = aliases(
    name="uid id branch line link branchid lineid lineno no",
    from_bus="from fbus fromnode bus0 sourcebus",
    to_bus="to tbus tonode bus1 targetbus",
    limit_mw="limit rating ratea capacity flowlimit maxflow pmax fmax",
    in_service="status brstatus active",
    **{REMARK: REMARKS},
)
_BRANCHES = _LINKS | aliases(
    reactance="x brx", emergency_mw="emergency emergencyrating emergencylimit ratec", shift_mw=""
)
_MOST_NAMED = 8
_TEXTS = ("name", "area", "from_bus", "to_bus")
_UNITS = {"reactance": "pu", "limit_mw": "MW", "emergency_mw": "MW", "shift_mw": "MW"}


def read_buses(options: FieldOptions, notes: list[str]) -> Grid:
    fields = _read("buses", options, _BUSES, ("name", "load_share"), MAX_BUSES, notes)
    names = _named(fields, fields.texts("name"))
    fields.find_replaced(names)
    shares = _numbers(fields, "load_share", 0.0, -MAX_MW, MAX_MW)
    areas = fields.classes("area") if "area" in fields.origins and _filled(fields, "area") else []
    fields.table.raise_faults()
    return Grid(tuple(names), tuple(shares), tuple(areas))


def read_branches(options: FieldOptions, notes: list[str]) -> tuple[Branch, ...]:
    needed = ("from_bus", "to_bus", "reactance")
    fields = _read("branches", options, _BRANCHES, needed, MAX_BRANCHES, notes)
    lines = _in_service(fields, "")
    reactances = _numbers(fields, "reactance", BLANK, -MAX_MW, MAX_MW)
    limits_mw = _numbers(fields, "limit_mw", math.inf, 0, math.inf)
    emergency_mw = _numbers(fields, "emergency_mw", BLANK, 0, math.inf)
    shifts_mw = _numbers(fields, "shift_mw", 0.0, -MAX_MW, MAX_MW)
    branches = []
    for row, name, ends in lines:
        if reactances[row] == BLANK:
            fields.fault(f"{name} has none; give it one", "reactance", row)
        # Some tools mean no limit by it, and others an open line.
        for key, mw in (("limit_mw", limits_mw[row]), ("emergency_mw", emergency_mw[row])):
            if mw == 0:
                remedy = "leave the cell empty for no limit, or leave an open line out"
                fields.fault(f"the limit of {name} is 0; {remedy}", key, row)
        after_mw = limits_mw[row] if emergency_mw[row] == BLANK else emergency_mw[row]
        branches.append(
            Branch(name, *ends, reactances[row], limits_mw[row], after_mw, shifts_mw[row])
        )
    fields.table.raise_faults()
    return tuple(branches)


def read_links(options: FieldOptions, notes: list[str]) -> tuple[Link, ...]:
    fields = _read("links", options, _LINKS, ("from_bus", "to_bus"), MAX_BRANCHES, notes)
    lines = _in_service(fields, "link ")
    limits_mw = _numbers(fields, "limit_mw", math.inf, 0, math.inf)
    links = [Link(name, *ends, limits_mw[row]) for row, name, ends in lines]
    fields.table.raise_faults()
    return tuple(links)


def _read(
    kind: str,
    own: FieldOptions,
    known: Mapping[str, str],
    needed: tuple[str, ...],
    most_rows: int,
    notes: list[str],
) -> Fields:
    fields = Fields(kind, own, known, most_rows, notes)
    table, options = fields.table, fields.options
    ours = [name for name in dict.fromkeys(known.values()) if name != REMARK]
    for name in {*options.columns, *options.values, *options.replace} - {*ours}:
        table.fault(f"{name!r} is not one of our columns, which go first: {', '.join(ours)}")
    for name in {*options.values, *options.replace} & {*_TEXTS}:
        table.fault(f"{name} must come from a column, and not from `values` or `replace`")
    table.raise_faults()
    # Other tables refer to a bus by its name, so no column is preferred for that unasked.
    texts = tuple(name for name in _TEXTS if (kind, name) != ("buses", "name"))
    fields.assign(lambda unit, name: _factor(unit, name) is not None, texts)
    for name in needed:
        if name not in fields.origins and name not in options.values:
            fields.form.ask(f"no column gives {name}", f"columns.{name}")
    for name, origin in fields.origins.items():
        if _factor(origin.unit, name) is None:
            fields.ask_for_unit(name, origin, f"has the unit {origin.unit}, not {_UNITS[name]}")
    fields.ask_about_spare(ours)
    if fields.form.is_open and (area := fields.origins.get("area")):
        reason = "makes each area's load a column of the load's file; for one load, `ignore` it"
        fields.form.ask(f"{table.shown(area.column)} {reason}")
    fields.form.raise_if_asked()
    return fields


def _factor(unit: str, name: str) -> float | None:
    """Shares count only in proportion, so any unit suits them."""
    return factor(unit, _UNITS[name]) if unit and name in _UNITS else 1.0


def _numbers(fields: Fields, name: str, default: float, low: float, high: float) -> list[float]:
    cells = []
    if origin := fields.origins.get(name):
        scale = _factor(origin.unit, name) or 1.0
        words = TRUTHS if name == "in_service" else NO_LIMIT
        cells = [scale * cell for cell in fields.numbers(name, _UNITS.get(name, ""), words)]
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


def _in_service(fields: Fields, prefix: str) -> list[tuple[int, str, tuple[str, str]]]:
    """The row, the name and the two buses of each. It also finds the rows that are replaced."""
    ends = list(zip(_filled(fields, "from_bus"), _filled(fields, "to_bus"), strict=True))
    names = fields.texts("name") if "name" in fields.origins else [*names_by_ends(ends, prefix)]
    fields.find_replaced(_named(fields, names))
    states = _numbers(fields, "in_service", 1.0, 0, 1)
    if out := [name for name, state in zip(names, states, strict=True) if not state]:
        fields.table.note(f"out of service, and left out: {first_few(out, _MOST_NAMED)}")
    return [(row, name, ends[row]) for row, name in enumerate(names) if states[row]]
