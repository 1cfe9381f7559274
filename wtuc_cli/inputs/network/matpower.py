"""The buses and branches of a MATPOWER case. Nothing in the file is run."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import decode, read_bytes
from wtuc_cli.inputs.limits import MAX_BRANCHES, MAX_BUSES, MAX_CASE_BYTES, MAX_MW
from wtuc_cli.inputs.network import matpower_fields as known
from wtuc_cli.inputs.network.branch_data import BranchData
from wtuc_cli.inputs.network.grid import Grid, names_by_ends
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.model.network import Branch
from wtuc_cli.text import first_few

Row = dict[str, float]  # by our names for the columns

_MOST_NAMED = 8
_MOST_CODE_SHOWN = 60  # characters
_MAY_BE_INFINITE = ("limit_mw", "emergency_mw", "angle_min_deg", "angle_max_deg")
_OPTIONAL = ("shunt_mw", "angle_min_deg", "angle_max_deg")  # a matrix may end before these
_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{\s*$.*?^[ \t]*%\}")
_TEXT_OR_COMMENT = re.compile(r"""(?<![\w\])}.'])'[^'\n]*'|"[^"\n]*"|[%#].*|\.\.\..*\n""")
_ENTRY = re.compile(
    r"(?m)(?:^|(?<=[;,]))[ \t]*mpc\.(?P<name>\w+)(?P<part>[.\w]*)[ \t]*=[ \t]*"
    r"(?:\[(?P<matrix>[^\[\]a-df-zA-DF-Z]*(?:(?:[iI]nf|NaN|nan)[^\[\]a-df-zA-DF-Z]*)*)\]"
    r"|(?P<other>\{[^{}]*\}|'\w*'|[-+.\deE]+))[ \t]*(?=[;,]|$)"
)
_FUNCTION_LINE = re.compile(r"(?m)^[ \t]*function\b.*")
_HARMLESS = "|".join(known.WITHOUT_EFFECT)
_CHANGING_CODE = re.compile(rf"\bmpc\b(?!\.(?:{_HARMLESS})\b)|\b(?:eval|load|run)\b")


def read_matpower(path: Path, *, has_links: bool, notes: list[str]) -> Grid:
    """Read the network. `has_links` says that a table stands in for the file's DC lines."""
    entries = _entries(path, decode(path, read_bytes(path, MAX_CASE_BYTES), notes))
    buses = _matrix(path, entries, "bus", known.BUS, MAX_BUSES)
    rows = _matrix(path, entries, "branch", known.BRANCH, MAX_BRANCHES)
    base_mva = _base_mva(path, entries)
    _refuse_other_entries(path, entries, has_links=has_links)
    isolated = {_name(bus["name"]) for bus in buses if bus["bus_type"] == known.ISOLATED}
    ends = [(_name(row["from_bus"]), _name(row["to_bus"])) for row in rows]
    branches, out = [], sorted(f"bus {name}" for name in isolated)
    for row, name, its_ends in zip(rows, names_by_ends(ends), ends, strict=True):
        if row["in_service"] <= 0 or isolated.intersection(its_ends):
            out.append(name)
            continue
        try:
            branches.append(_branch(name, its_ends, row, base_mva))
        except ValueError as error:
            raise InputError(f"{path}: {error}") from None
    if out:
        notes.append(Detail(f"{path}: out of service, and left out: {first_few(out, _MOST_NAMED)}"))
    _require_one_reference_an_island(path, buses, branches)
    kept = [bus for bus in buses if bus["bus_type"] != known.ISOLATED]
    return Grid(
        tuple(_name(bus["name"]) for bus in kept),
        tuple(bus["load_share"] for bus in kept),
        branches=tuple(branches),
        shunt_mw=tuple(bus.get("shunt_mw", 0.0) for bus in kept),
    )


def _require_one_reference_an_island(path: Path, buses: list[Row], branches: list[Branch]) -> None:
    """MATPOWER holds the angle of every reference bus, which the model cannot."""
    references = {_name(bus["name"]) for bus in buses if bus["bus_type"] == known.REFERENCE}
    if len(references) <= 1:
        return
    import networkx

    graph = networkx.Graph([(branch.from_bus, branch.to_bus) for branch in branches])
    for island in networkx.connected_components(graph):
        if len(joined := sorted(references & island)) > 1:
            raise InputError(
                f"{path}: its branches join several reference buses "
                f"({first_few(joined, _MOST_NAMED)}); give the type 3 to only one of them"
            )


def _branch(name: str, ends: tuple[str, str], row: Row, base_mva: float) -> Branch:
    """Build a branch that is in service. A rateA of 0 is no limit, and a rateC of 0 is rateA."""
    if min(row["limit_mw"], row["emergency_mw"]) < 0:
        raise ValueError(f"the branch {name} has a negative rating")
    if row["in_service"] != 1:
        raise ValueError(f"the status of {name} is {row['in_service']:g}; it should be 1 or 0")
    limit_mw = row["limit_mw"] or math.inf
    data = BranchData(
        row["reactance"],
        limit_mw,
        row["emergency_mw"] or limit_mw,
        tap_ratio=row["tap_ratio"],
        shift_deg=row["shift_deg"],
        angle_min_deg=row.get("angle_min_deg", -math.inf),
        angle_max_deg=row.get("angle_max_deg", math.inf),
        base_mva=base_mva,
    )
    return data.branch(name, ends)


def _name(number: float) -> str:
    return f"{number:.15g}"


def _entries(path: Path, text: str) -> dict[str, str]:
    """The text of each entry of `mpc`. Code that could change the network is refused."""
    text = _BLOCK_COMMENT.sub("", "\n".join(text.splitlines()))
    text = _TEXT_OR_COMMENT.sub(_without_prose, text)
    entries: dict[str, str] = {}
    for entry in _ENTRY.finditer(text):
        name = entry["name"] + entry["part"]
        if name in entries and name not in known.WITHOUT_EFFECT:
            raise _code_refusal(path, f"mpc.{name} is set twice")
        entries[name] = (entry["other"] or entry["matrix"]).strip("{}' \t\n")
    for line in _FUNCTION_LINE.sub("", _ENTRY.sub("", text), count=1).splitlines():
        if _CHANGING_CODE.search(line):
            raise _code_refusal(path, f"{line.strip(' ;')[:_MOST_CODE_SHOWN].strip()} ...")
    return entries


def _without_prose(found: re.Match[str]) -> str:
    """A comment becomes a space. A quoted text keeps only its letters and digits."""
    if found[0][0] in "'\"":
        return "'" + re.sub(r"\W", "_", found[0][1:-1]) + "'"
    return " "


def _code_refusal(path: Path, code: str) -> InputError:
    return InputError(
        f"{path}: it has code where plain numbers should be ({code}), and nothing in the file is "
        "run; save the case from MATPOWER with savecase"
    )


def _refuse_other_entries(path: Path, entries: dict[str, str], *, has_links: bool) -> None:
    """Refuse each entry that is neither read nor known to be without effect."""
    faults, dc_entries = [], []
    if entries.get("version", "2") != "2":
        faults.append("its mpc.version is not 2; save the case from MATPOWER with savecase")
    for full_name, text in entries.items():
        name = full_name.partition(".")[0]
        if not text or full_name in known.READ or name in known.WITHOUT_EFFECT:
            continue
        if name in known.DC_LINES:
            continue
        if name in known.DC_GRIDS:
            dc_entries.append(f"mpc.{name}")
        elif what := known.NOT_IN_THE_MODEL.get(name):
            faults.append(f"mpc.{name} gives {what}, which the model lacks; remove it to go on")
        else:
            faults.append(f"mpc.{name} is not known; remove it if it has no effect on the flows")
    if entries.get("dcline"):
        lines = _matrix(path, entries, "dcline", known.DCLINE, MAX_BRANCHES)
        if any(line["status"] > 0 for line in lines):
            dc_entries.append("mpc.dcline")
    if dc_entries and not has_links:
        names = ", ".join(dc_entries)
        faults.append(f"it has DC lines ({names}), which are not read; give them under `links`")
    if faults:
        raise InputError(*(f"{path}: {fault}" for fault in dict.fromkeys(faults)))


def _base_mva(path: Path, entries: dict[str, str]) -> float:
    column = known.Column("baseMVA", "baseMVA", "base_mva")
    base_mva = _matrix(path, entries, "baseMVA", [column], 1)[0]["base_mva"]
    if base_mva <= 0:
        raise InputError(f"{path}: mpc.baseMVA is {base_mva:g}; it must be over 0")
    return base_mva


def _matrix(
    path: Path, entries: dict[str, str], name: str, columns: Sequence[known.Column], most_rows: int
) -> list[Row]:
    """The rows of a matrix, with the columns that are used."""
    lines = re.split(r"[;\n]", entries.get(name, "").replace(",", " "))
    table = [cells for line in lines if (cells := line.split())]
    if not table:
        raise InputError(f"{path}: it has no mpc.{name}; give a MATPOWER case of version 2, as .m")
    if len(table) > most_rows:
        raise InputError(
            f"{path}: mpc.{name} has {len(table):,} rows, over the limit of {most_rows:,}"
        )
    needed = [n for n, it in enumerate(columns, start=1) if it.field not in ("", *_OPTIONAL)][-1]
    rows = []
    for number, cells in enumerate(table, start=1):
        row = _row(cells, columns)
        if row is None or len(cells) != len(table[0]) or len(cells) < needed:
            raise InputError(
                f"{path}: row {number} of mpc.{name} should have plain numbers, as many as the "
                f"other rows and at least {needed}; only a limit may be Inf"
            )
        rows.append(row)
    return rows


def _row(cells: list[str], columns: Sequence[known.Column]) -> Row | None:
    """The numbers of the columns that are used, or None if a cell is unfit."""
    try:
        numbers = [float(cell) for cell in cells]
    except ValueError:
        return None
    row = {it.field: number for it, number in zip(columns, numbers, strict=False) if it.field}
    for field, number in row.items():
        if not abs(number) <= (math.inf if field in _MAY_BE_INFINITE else MAX_MW):
            return None
    return row
