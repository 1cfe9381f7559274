"""From a file and its options to the rows that they choose."""

import itertools
from collections.abc import Collection
from pathlib import Path

import numpy as np

from wtuc_cli.inputs.limits import MAX_TABLE_BYTES
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.tables.body import read_body, unwrapped
from wtuc_cli.inputs.tables.decimals import bare_number, plain, proven_marks
from wtuc_cli.inputs.tables.heading_row import Known, find_heading_row
from wtuc_cli.inputs.tables.headings import matches
from wtuc_cli.inputs.tables.options import FieldOptions, Part
from wtuc_cli.inputs.tables.presets import P, presets_for
from wtuc_cli.inputs.tables.sheets import read_sheets
from wtuc_cli.inputs.tables.table import Table
from wtuc_cli.inputs.truths import TRUTHS
from wtuc_cli.text import first_few

_MOST_VALUES_SHOWN = 20
_CELLS_FOR_MARKS = 2_000


def read_table(
    path: Path,
    part: Part,
    *,
    known: Known,
    notes: list[str],
    named: Collection[str | int] = (),
    max_bytes: int = MAX_TABLE_BYTES,
) -> Table:
    """The headings that are `known`, or `named` in the config, show which row holds them."""
    return read_with_preset(
        path, part, "", known=known, notes=notes, named=named, max_bytes=max_bytes
    )[0]


def read_with_preset(
    path: Path,
    options: P,
    kind: str,
    *,
    known: Known,
    notes: list[str],
    named: Collection[str | int] = (),
    max_bytes: int = MAX_TABLE_BYTES,
) -> tuple[Table, P]:
    """Also the options, completed by a preset of this kind if one is named or fits."""
    presets = presets_for(kind, options.format)
    chosen = presets[0] if presets and options.format else None
    part = chosen.under(options) if chosen else options
    names = [*named, *part.where, *part.without]
    words = [name for name in names if not str(name).isdecimal()]

    def is_known(heading: str) -> bool:
        is_named = not heading.isdecimal() and any(matches(word, [heading]) for word in words)
        return bool(is_named or known(heading) or any(each.knows(heading) for each in presets))

    may_turn = not part.transposed and len(words) == len(names)
    found = find_heading_row(path, read_sheets(path, max_bytes, part, notes), is_known, may_turn)
    # A heading that gave way to the one under it may still state a unit.
    covering = [cell for cell in found.sheet.top[found.index][1] if cell not in found.headings]
    above = [*found.above, covering] if found.under else found.above
    sheet = found.sheet
    text = "\n".join(("," if sheet.separator == "," else " ").join(cells) for cells in above)
    table = Table(
        sheet.source, found.headings, found.under, text, sheet.separator, sheet.is_turned, notes
    )
    own = options
    if chosen := chosen or next((each for each in presets if each.fits(table)), None):
        options, table.preset = chosen.under(options, table), chosen.title
        table.tool = chosen.tool
        table.note(f"read with the preset {chosen.path.stem} ({chosen.title})", Detail)
    sample = (cells for _, cells in sheet.top[found.first :])
    cells = itertools.islice(itertools.chain.from_iterable(sample), _CELLS_FOR_MARKS)
    table.decimal, table.marks = options.decimal, frozenset(proven_marks(cells))
    table = read_body(table, found, is_known, has_names=isinstance(options, FieldOptions))
    table = unwrapped(table, known)
    if not len(table):
        raise table.refusal("there are no values under the headings")
    return _chosen_rows(table, options, own), options


def _chosen_rows(table: Table, part: Part, own: Part) -> Table:
    """Text matches in any case. A value of the user's `where` that no row has may be a slip."""
    kept, columns = np.ones(len(table), bool), set()
    for option, rules in (("where", part.where), ("without", part.without)):
        for name, wanted in rules.items():
            columns.add(column := table.find(name, option))
            distinct, places = np.unique(table.array(column), return_inverse=True)
            cells = [cell.decode() for cell in distinct.tolist()]
            have, want = [*map(comparable, cells)], {comparable(str(v)): str(v) for v in wanted}
            kept &= np.array([each in want for each in have])[places] == (option == "where")
            absent = [repr(text) for value, text in want.items() if value not in have]
            if absent and name in getattr(own, option):
                held = first_few([*map(repr, cells)], _MOST_VALUES_SHOWN)
                slip = f"no row has {' or '.join(absent)} under {table.label(column)}"
                (table.fault if option == "where" else table.note)(f"{slip}, which holds {held}")
    table.raise_faults()
    if not columns:
        return table
    if not kept.any():
        raise table.refusal("no row is kept, as none meets all of `where` and `without`")
    table.note(f"{kept.sum():,} of its {len(table):,} rows are kept", Detail)
    table.chosen_by = frozenset(columns)
    return table.take(kept)


def comparable(cell: str) -> str | float:
    """YAML reads an unquoted NO or on as a truth value, so those match in every spelling."""
    text = " ".join(plain(cell).split()).casefold()
    if text in TRUTHS:
        return TRUTHS[text]
    number = bare_number(text)
    return text if number is None else number
