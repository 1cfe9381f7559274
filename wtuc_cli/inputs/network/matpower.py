"""The buses and branches of a MATPOWER case, in its DC model (MATPOWER's manual, section 3.7)."""

import math
import re
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import decode, read_bytes
from wtuc_cli.inputs.limits import MAX_BRANCHES, MAX_BUSES, MAX_CASE_BYTES, MAX_MW
from wtuc_cli.inputs.network.grid import Grid, names_by_ends
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.model.network import Branch
from wtuc_cli.text import first_few

# Columns, from 0, under MATPOWER's own names.
_BUS_I, _BUS_TYPE, _PD = range(3)
_F_BUS, _T_BUS, _BR_X, _RATE_A, _RATE_C, _TAP, _SHIFT, _BR_STATUS = 0, 1, 3, 5, 7, 8, 9, 10
_DCLINE_STATUS = 2
_BOUNDED = {"bus": (_PD,), "branch": (_BR_X, _TAP, _SHIFT), "baseMVA": (0,)}
_ISOLATED = 4  # a type of bus
_MOST_NAMED = 8
_CHANGE = re.compile(r"mpc\.(bus|branch)\s*\(.*\)\s*=(?!=)|mpc\.(bus|branch)\s*=(?!\s*\[)")


def read_matpower(path: Path, *, has_links: bool, notes: list[str]) -> Grid:
    text = re.sub(
        r"(?ms)^\s*%\{\s*$.*?^\s*%\}", "", decode(path, read_bytes(path, MAX_CASE_BYTES), notes)
    )
    text = re.sub(r"%.*", "", text)
    if change := _CHANGE.search(text):
        raise InputError(
            f"{path}: its code changes the data ({change[0].strip()} ...), and nothing in the file "
            "is run; save the case from MATPOWER with savecase"
        )
    buses = _matrix(path, text, "bus", _PD, MAX_BUSES)
    rows = _matrix(path, text, "branch", _BR_STATUS, MAX_BRANCHES)
    ((base_mva, *_),) = _matrix(path, text, "baseMVA", 0, 1)
    dc_lines = _matrix(path, text, "dcline", _DCLINE_STATUS, MAX_BRANCHES, is_needed=False)
    if any(line[_DCLINE_STATUS] for line in dc_lines) and not has_links:
        raise InputError(f"{path}: it has DC lines, which are not read; give them under `links`")
    isolated = {_name(bus[_BUS_I]) for bus in buses if bus[_BUS_TYPE] == _ISOLATED}
    ends = [(_name(row[_F_BUS]), _name(row[_T_BUS])) for row in rows]
    branches, out = [], sorted(f"bus {name}" for name in isolated)
    for row, name, its_ends in zip(rows, names_by_ends(ends), ends, strict=True):
        if row[_BR_STATUS] <= 0 or isolated.intersection(its_ends):
            out.append(name)
        elif min(row[_RATE_A], row[_RATE_C]) < 0:
            raise InputError(f"{path}: the branch {name} has a negative rating")
        else:
            branches.append(_branch(name, its_ends, row, base_mva))
    if out:
        notes.append(Detail(f"{path}: out of service, and left out: {first_few(out, _MOST_NAMED)}"))
    kept = [bus for bus in buses if bus[_BUS_TYPE] != _ISOLATED]
    names = tuple(_name(bus[_BUS_I]) for bus in kept)
    return Grid(names, tuple(bus[_PD] for bus in kept), branches=tuple(branches))


def _branch(name: str, ends: tuple[str, str], row: list[float], base_mva: float) -> Branch:
    """A tap ratio of 0 is none, and so is a rating of 0."""
    reactance = row[_BR_X] * (row[_TAP] or 1.0)
    is_shifted = row[_SHIFT] and reactance  # `Network.faults` names a reactance of 0
    shift_mw = -base_mva * math.radians(row[_SHIFT]) / reactance if is_shifted else 0.0
    return Branch(
        name, *ends, reactance, row[_RATE_A] or math.inf, row[_RATE_C] or math.inf, shift_mw
    )


def _name(number: float) -> str:
    return f"{number:.15g}"


def _most(matrix: str, column: int) -> float:
    """A rating may be Inf, as may the columns that are not read."""
    return MAX_MW if column in _BOUNDED.get(matrix, ()) else math.inf


def _matrix(
    path: Path, text: str, name: str, last: int, most_rows: int, *, is_needed: bool = True
) -> list[list[float]]:
    """Its columns up to `last`."""
    from matpowercaseframes.reader import parse_file  # which imports pandas

    # The library takes a line for a row, and spaces for separators.
    rows = parse_file(name, re.sub(r"(?<!\]);(?=[ \t]*[-\d])", ";\n", text.replace(",", " "))) or []
    if is_needed and not rows:
        raise InputError(f"{path}: it has no mpc.{name}; give a MATPOWER case of version 2, as .m")
    if len(rows) > most_rows:
        raise InputError(
            f"{path}: mpc.{name} has {len(rows):,} rows, over the limit of {most_rows:,}"
        )
    for number, row in enumerate(rows, start=1):
        are_numbers = all(
            not isinstance(cell, str) and abs(cell) <= _most(name, column)
            for column, cell in enumerate(row)
        )
        if len(row) != len(rows[0]) or len(row) <= last or not are_numbers:
            raise InputError(
                f"{path}: row {number} of mpc.{name} should have plain numbers, as many as the "
                f"other rows and at least {last + 1}; only a rating may be Inf"
            )
    return [[float(cell) for cell in row[: last + 1]] for row in rows]
