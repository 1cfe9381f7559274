"""Which columns hold the load and the reserve, and which look like renewable output."""

import difflib
import re

import numpy as np

from wtuc_cli.inputs.series.power_file import PowerFile
from wtuc_cli.inputs.series.power_units import states_another_quantity, states_mw
from wtuc_cli.inputs.tables.headings import key_of, meaning, spellings
from wtuc_cli.inputs.tables.numbers import bare_number
from wtuc_cli.inputs.tables.selection import headings_found, name_of
from wtuc_cli.inputs.tables.table import NEARLY
from wtuc_cli.inputs.times.doubt import Doubt

MOST_RENEWABLES_NAMED = 6  # in a refusal; a file with more covers more than one system
_NAMES = spellings(
    load_mw="load demand loaddemand powerdemand systemload systemdemand totalload totaldemand "
    "loadforecast forecastload demandforecast actualload actualtotalload pd pload d mw",
    reserve_mw="reserve spinningreserve reserverequirement sr",
)
_OF_LOAD = re.compile(r"(?<!down|..up)load|demand|consum|consomm|verbrauch|last\b|carga|^nd$")
_FORECAST = re.compile(r"forecast|ahead|pr[eé]vis|progn")
_PART = re.compile(r"(load|demand)\W*(?!\W|(in )?[kmg]w|t\)|demand)\w")
_VERSION = re.compile(r"actual|adjust|imput|total|forecast|ahead|real|system")
_NOT_THE_LOAD = re.compile(
    r"reactive|shed|factor|\bnet\b|residual|peak|pump|curtail|error|response|type|price|"
    r"\b(id|ptid|rrp|lmp|max|min)\b|temp|capacity|flow|import|export|reserve|generation"
)
_RENEWABLE = re.compile(r"wind(?!ow)|solar|\bpv\b|photovolt|renewable|[eé]oli|solaire|\bv?res\b")
_NO_OUTPUT = re.compile(
    r"speed|spd|veloc|dir|gust|chill|capacity|install|radia|profile|factor|share|price|\b(ws|tch|tco)\b"
)


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading).casefold()


def _field(heading: str) -> str | None:
    found = meaning(heading, _NAMES)
    is_unsplit = found and re.search(r"[,;\t]\S", found[1])
    return found[0] if found and not is_unsplit else None


def could_be_load(heading: str) -> bool:
    words = _words(heading)
    is_loosely = _OF_LOAD.search(words) and len(words) < 100 and not _NOT_THE_LOAD.search(words)
    return _field(heading) == "load_mw" or bool(is_loosely)


def is_renewable(heading: str) -> bool:
    words = _words(heading)
    is_other = _NO_OUTPUT.search(words) or states_another_quantity(heading)
    return bool(_RENEWABLE.search(words)) and not is_other


def load_columns(file: PowerFile, taken: set[int], notes: list[str]) -> list[int]:
    """Those that `column` names, or the one that is beyond doubt. `taken` are renewables."""
    if file.options.column:
        return list(dict.fromkeys(file.column(name, "column") for name in file.options.column))
    headings = file.headings
    known = [i for i in file.free_columns() if _field(headings[i]) == "load_mw" and i not in taken]
    known = [index for index in known if not _FORECAST.search(_words(headings[index]))] or known
    others = [i for i in file.amounts() if i not in taken and not _is_another_matter(headings[i])]
    if len(known) == 1 and not (_is_of_a_part(headings[known[0]]) and set(others) - set(known)):
        return known
    if not known and len(others) == 1:
        heading = headings[others[0]]
        if could_be_load(heading) or states_mw(heading):
            notes.append(f"{file.source}: {heading!r} is read as the load")
            return others
    raise _which_column(file, known, others, taken)


def _is_of_a_part(heading: str) -> bool:
    """As load_north, Demand 2 and "Load (East)" are."""
    return bool(_PART.match(_words(heading))) and not _VERSION.search(_words(heading))


def _is_another_matter(heading: str) -> bool:
    words = _words(heading)
    is_other = _RENEWABLE.search(words) or _NOT_THE_LOAD.search(words)
    return bool(is_other) or states_another_quantity(heading) or _field(heading) == "reserve_mw"


def _which_column(file: PowerFile, known: list[int], others: list[int], taken: set[int]) -> Doubt:
    headings = file.headings
    cause = "several columns could be the load" if known else "no column is known as the load"
    cause = cause if any(headings) else "no row of headings was found"
    cause += f", so name it with column; {headings_found(headings)}"
    likely = [index for index in others if could_be_load(headings[index])]
    actual = [index for index in likely if not _FORECAST.search(_words(headings[index]))]
    parts = others if all(_is_of_a_part(headings[index]) for index in others) else []
    choice = _sum_of_others(file, others) or parts or (known or actual or likely)[:1] or others
    choice = choice or file.amounts()[:1]
    if not choice:
        return Doubt(cause)
    names = [name_of(index, headings) for index in choice]
    remark = "they add up; keep those that are load" if names[1:] else "or a list, which adds up"
    doubt = Doubt(cause, remark, column=names if names[1:] else names[0])
    if unasked := renewable_columns(file, {*taken, *choice}):
        doubt.options["ignore"] = (
            [name_of(i, headings) for i in unasked]
            if len(unasked) <= MOST_RENEWABLES_NAMED
            else "rest"
        )
        doubt.remarks = {**doubt.remarks, "ignore": "unless `renewables:` is to read wind or sun"}
    return doubt


def _sum_of_others(file: PowerFile, columns: list[int]) -> list[int]:
    """The column, if there is one, that is the total of all the others."""
    rows = [[bare_number(cells[index]) for index in columns] for cells in file.header.samples]
    values = np.array([row for row in rows if None not in row], float)
    if len(columns) < 3 or not len(values):
        return []
    is_total = np.isclose(2 * values, values.sum(axis=1, keepdims=True), rtol=1e-3).all(axis=0)
    return [columns[place] for place in np.flatnonzero(is_total)[:1]]


def reserve_column(file: PowerFile, taken: set[int]) -> int | None:
    headings = file.headings
    free = [index for index in file.free_columns() if index not in taken]
    found = [index for index in free if _field(headings[index]) == "reserve_mw"]
    if found[1:]:
        names = [name_of(index, headings) for index in found]
        cause = f"the headings {' and '.join(map(repr, names))} mean the same"
        raise Doubt(cause, "all but the reserve that is required", ignore=names[1:])
    keys = {key_of(headings[index]): index for index in free}
    if not found and (near := difflib.get_close_matches("reservemw", keys, 1, NEARLY)):
        name = name_of(keys[near[0]], headings)
        cause = f"the column reserve_mw is missing; is it {name!r}? Then rename that"
        raise Doubt(cause, "if it is not the reserve", ignore=[name])
    return found[0] if found else None


def renewable_columns(file: PowerFile, taken: set[int]) -> list[int]:
    """Those that no option has spoken of."""
    if file.options.ignores_rest:
        return []
    return [i for i in file.amounts() if i not in taken and is_renewable(file.headings[i])]
