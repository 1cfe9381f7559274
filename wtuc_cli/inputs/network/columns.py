"""Which column of a network's table gives which field. None that matters is dropped unasked."""

from pathlib import Path

from wtuc_cli.inputs.network.known_columns import (
    PYPSA_LINES,
    PYPSA_LINKS,
    PYPSA_SERIES,
    WEIGHTY,
    Layout,
    Weighty,
    layout_of,
)
from wtuc_cli.inputs.tables import aliases, factor, key_of
from wtuc_cli.inputs.tables.fields import REMARK, REMARKS, Fields, Origin
from wtuc_cli.inputs.tables.options import FieldOptions
from wtuc_cli.inputs.tables.reader import comparable

_LINES = aliases(
    name="uid id branch line link branchid lineid lineno no",
    from_bus="from fbus fromnode bus0 sourcebus",
    to_bus="to tbus tonode bus1 targetbus",
    limit_mw="limit rating ratea capacity flowlimit maxflow pmax fmax",
    in_service="status brstatus active",
    **{REMARK: REMARKS},
)
_ALIASES = {
    "buses": aliases(
        name="bus busid busno busnumber busi node nodeid id busname",
        load_share="share load loadmw demand demandmw pd",
        area="",
        shunt_mw="",
        **{REMARK: REMARKS},
    ),
    "branches": _LINES
    | aliases(
        reactance="x brx",
        susceptance="",
        emergency_mw="emergency emergencyrating emergencylimit ratec",
        shift_mw="",
        tap_ratio="",
        shift_deg="",
        angle_min_deg="",
        angle_max_deg="",
        base_mva="",
        s_max_pu="",
    ),
    "links": _LINES | aliases(reverse_mw="", p_min_pu="", p_max_pu=""),
}
_NEEDED = {
    "buses": ("name", "load_share"),
    "branches": ("from_bus", "to_bus", "reactance"),
    "links": ("from_bus", "to_bus"),
}
_TEXTS = ("name", "area", "from_bus", "to_bus")
# These adjust other fields, and a table without them is a different network.
_ADJUSTMENTS = (
    *("shunt_mw", "tap_ratio", "shift_deg", "angle_min_deg", "angle_max_deg"),
    *("s_max_pu", "p_min_pu", "p_max_pu"),
)
UNITS = {
    **dict.fromkeys(("reactance", "susceptance", "tap_ratio"), "pu"),
    **dict.fromkeys(("s_max_pu", "p_min_pu", "p_max_pu"), "pu"),
    **dict.fromkeys(("limit_mw", "emergency_mw", "reverse_mw", "shift_mw", "shunt_mw"), "MW"),
}
# A column that would give the first is also accounted for if the second is given.
_STAND_INS = {"shift_deg": "shift_mw", "reverse_mw": "p_min_pu", "reactance": "susceptance"}


def read_columns(kind: str, own: FieldOptions, most_rows: int, notes: list[str]) -> Fields:
    """Read a table and assign its columns, or refuse it with all that is left open."""
    fields = Fields(kind, own, _ALIASES[kind], most_rows, notes)
    table, options = fields.table, fields.options
    layout = layout_of(kind, table.headings)
    ours = [name for name in dict.fromkeys(_ALIASES[kind].values()) if name != REMARK]
    for name in {*options.columns, *options.values, *options.replace} - {*ours}:
        table.fault(f"{name!r} is not one of our columns, which go first: {', '.join(ours)}")
    for name in {*options.values, *options.replace} & {*_TEXTS}:
        table.fault(f"{name} must come from a column, and not from `values` or `replace`")
    table.raise_faults()
    # Other tables refer to a bus by its name, so no column is preferred for that unasked.
    texts = tuple(name for name in _TEXTS if (kind, name) != ("buses", "name"))
    fields.assign(lambda unit, name: unit_factor(unit, name) is not None, texts)
    _assign_layout(fields, layout)
    _choose_reactance_or_susceptance(fields)
    for name in _NEEDED[kind]:
        if not is_given(fields, name):
            fields.form.ask(f"no column gives {name}", f"columns.{name}")
    for name, origin in fields.origins.items():
        if unit_factor(origin.unit, name) is None:
            fields.ask_for_unit(name, origin, f"has the unit {origin.unit}, not {UNITS[name]}")
    _ask_about_weighty(fields, (*layout.weighty, *WEIGHTY[kind]))
    _ask_about_ignored(fields, kind, layout)
    if layout in (PYPSA_LINES, PYPSA_LINKS):
        _ask_about_pypsa(fields)
    seldom = (*_ADJUSTMENTS, "base_mva", "susceptance")
    fields.ask_about_spare(name for name in ours if name not in seldom)
    if fields.form.is_open and (area := fields.origins.get("area")):
        reason = "makes each area's load a column of the load's file; for one load, `ignore` it"
        fields.form.ask(f"{table.shown(area.column)} {reason}")
    fields.form.raise_if_asked()
    return fields


def unit_factor(unit: str, name: str) -> float | None:
    """The factor from a stated unit to our field's. Any unit suits a share of the load."""
    return factor(unit, UNITS[name]) if unit and name in UNITS else 1.0


def is_given(fields: Fields, name: str) -> bool:
    """Tell whether a column or `values` gives this field, or one that stands in for it."""
    given = {*fields.origins, *fields.options.values}
    return name in given or _STAND_INS.get(name) in given


def _assign_layout(fields: Fields, layout: Layout) -> None:
    """Give the columns that are still free the meanings that they have in a known layout."""
    for column in fields.spare():
        key = key_of(fields.table.headings[column])
        name = layout.used.get(key)
        if key in layout.without_effect:
            fields.heeded.add(column)
        elif name and name not in fields.origins:
            fields.origins[name] = Origin(column, is_exact=True)


def _choose_reactance_or_susceptance(fields: Fields) -> None:
    """Beside a reactance, a susceptance is the line's charging, unless the config names it."""
    named = {*fields.options.columns, *fields.options.values}
    if {"reactance", "susceptance"} <= named:
        fields.form.ask("give either reactance or susceptance, and not both")
    elif "susceptance" in named:
        fields.origins.pop("reactance", None)
    elif "reactance" in {*named, *fields.origins}:
        fields.origins.pop("susceptance", None)


def _ask_about_weighty(fields: Fields, known: tuple[Weighty, ...]) -> None:
    """Refuse each unused column that would change the answer, even under `ignore: rest`."""
    table = fields.table
    for column in fields.spare():
        weighty = next((it for it in known if it.matches(table.headings[column])), None)
        if weighty is None or is_given(fields, weighty.field):
            continue
        fields.heeded.add(column)  # so that no line offers to ignore it
        if all(comparable(cell) in weighty.defaults for cell in fields.filled(column)):
            continue
        reason = f"{table.shown(column)} seems to give {weighty.what}"
        if weighty.field:
            key = f"columns.{weighty.field}"
            fields.form.ask(f"{reason}, which changes the answer", key, fields.form.name(column))
        else:
            fields.form.ask(f"{reason}, which the model lacks; restate the network without it")


def _ask_about_ignored(fields: Fields, kind: str, layout: Layout) -> None:
    """Refuse to ignore a tap, a shift or the like, unless the config says what holds instead."""
    table = fields.table
    for column in sorted(table.ignored(fields.own) - fields.used()):
        key = key_of(table.headings[column])
        name = layout.used.get(key) or _ALIASES[kind].get(key, "")
        if name not in _ADJUSTMENTS or is_given(fields, name):
            continue
        defaults = next((it.defaults for it in WEIGHTY[kind] if it.field == name), ())
        cells = fields.filled(column)
        if not all(comparable(cell) in defaults for cell in cells):
            fields.form.ask(
                f"{table.shown(column)} gives {name}, which changes the answer; take it out of "
                f"`ignore`, or put a number for all rows in its place, under `values.{name}`"
            )


def _ask_about_pypsa(fields: Fields) -> None:
    """Refuse what PyPSA would take from its defaults, or from the files beside this one."""
    if not is_given(fields, "limit_mw"):
        reason = "no column gives limit_mw, and PyPSA's default is 0 MW"
        fields.form.ask(reason, "values.limit_mw", comment="in MW, or inf for no limit")
    path = Path(fields.options.file)
    for attribute in PYPSA_SERIES:
        if (series := path.with_name(f"{path.stem}-{attribute}.csv")).is_file():
            fields.form.ask(f"{series.name} gives {attribute} by the hour, which the model lacks")
    if path.name == "lines.csv" and path.with_name("transformers.csv").is_file():
        fields.form.ask(
            "transformers.csv has further branches, which are not read; put them and the lines "
            "in one new table, with each one's x_pu_eff as its reactance"
        )
