"""The section `renewables`: free output as a series. A case's own come first."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from wtuc_cli.config.mistakes import at
from wtuc_cli.config.problem_source import (
    Input,
    Part,
    ProblemSource,
    described,
    in_mw,
    kinds_line,
)
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.system import multiplied
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_FARMS
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.options import RenewableOptions
from wtuc_cli.inputs.series.renewables import read_renewables
from wtuc_cli.inputs.writers import renewable_headings, renewables_csv
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.text import counted

_FILE = "renewables.csv"


def add_renewables(
    source: ProblemSource, cache: ReadCache, entries: tuple[RenewableOptions, ...]
) -> ProblemSource:
    plants, uses = cache.read(read_renewables, entries, source.load)
    plants = (*source.problem.renewables, *plants)
    if len(plants) > MAX_FARMS:
        fault = f"{len(plants):,} renewables are over the limit of {MAX_FARMS}"
        raise InputError(at(("renewables",), fault))
    return with_renewables(source, plants, entries, uses)


def with_renewables(
    source: ProblemSource,
    plants: tuple[Renewable, ...],
    entries: Sequence[RenewableOptions] = (),
    uses: Sequence[ColumnUse] = (),
) -> ProblemSource:
    """Give the problem these renewables, multiplied by `system.copies`."""
    if not plants:
        return source if source.problem.farms else source.adding(Part(phrases=["no wind"]))
    copies = source.system.copies
    renewables = tuple(
        replace(it, min_mw=multiplied(it.min_mw, copies), max_mw=multiplied(it.max_mw, copies))
        for it in plants
    )
    peak_mw = max(map(sum, zip(*(each.max_mw for each in renewables), strict=True)))
    file = Input(_FILE, partial(renewables_csv, plants))
    part = Part(
        {"renewables": [_entry(each, file, n) for n, each in enumerate(plants, start=1)]},
        phrases=[f"{counted(len(plants), 'renewable')} (peak {in_mw(peak_mw)})"],
        lines=kinds_line("renewables", (each.kind for each in plants)),
        plant_origins=_origins(renewables, uses, "the case" if source.system.case else _FILE),
        origin={"renewables": list(map(described, entries))} if entries else {},
        uses=uses,
    )
    return source.adding(part, renewables=renewables)


def _entry(plant: Renewable, file: Input, number: int) -> dict[str, Any]:
    entry = {"name": plant.name, "file": file, **renewable_headings(plant, number)}
    plain = Renewable(plant.name, (), ())
    labels = {key: it for key in ("kind", "bus") if (it := vars(plant)[key]) != vars(plain)[key]}
    return entry | {"capacity_credit": plant.capacity_credit} | labels


def _origins(
    renewables: Sequence[Renewable], uses: Sequence[ColumnUse], otherwise: str
) -> dict[str, str]:
    origins = {
        name: f"{Path(use.file).name}: {column}"
        for use in uses
        for name, column in use.origins.items()
    }
    return {each.name: origins.get(each.name, otherwise) for each in renewables}
