"""The section `storage`. A case's own stores come first."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from wtuc_cli.config.fields import (
    BusName,
    Name,
    Number,
    Price,
    Section,
    Share,
    by_type,
)
from wtuc_cli.config.mistakes import at, collected, raise_any, under
from wtuc_cli.config.problem_source import Part, ProblemSource, in_mw
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.series import (
    Series,
    in_one_file,
    require_within,
    spanned,
    values_of,
)
from wtuc_cli.inputs.limits import MAX_HOURS, MAX_MW
from wtuc_cli.model.store import HARD, SERIES, Store
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.text import counted

Efficiency = Annotated[Share, Field(ge=0.01)]
Energy = Annotated[Number, Field(ge=0, le=MAX_MW * MAX_HOURS)]
FinalPrice = Annotated[float | Literal["hard"], by_type({str: Literal["hard"], object: Price})]


class StoreSection(Section):
    name: Name | None = None
    power_mw: Number = Field(ge=0, le=MAX_MW)
    energy_mwh: Energy
    charge_efficiency: Efficiency = 1.0
    discharge_efficiency: Efficiency = 1.0
    initial_mwh: Energy | None = None
    final_mwh: Energy | None = None
    final_price: FinalPrice | None = None
    charge_mw: Series | None = None
    discharge_mw: Series | None = None
    min_mwh: Series | None = None
    inflow_mw: Series | None = None
    bus: BusName | None = None


def add_storage(
    source: ProblemSource, cache: ReadCache, sections: tuple[StoreSection, ...]
) -> ProblemSource:
    stores, faults = [*source.problem.stores], list[str]()
    for index, section in enumerate(sections):
        name = f"Store{index + 1}" if len(sections) > 1 else "Store"
        with collected(faults), under("storage", index):
            stores.append(_store(section, name, source, cache))
            raise_any(list(_faults(stores[-1], source.problem.hours)))
    raise_any(faults)
    return with_stores(source, cache, stores)


def with_stores(source: ProblemSource, cache: ReadCache, stores: list[Store]) -> ProblemSource:
    """Give the problem these stores."""
    if not stores:
        return source
    if source.system.copies > 1:
        cache.note("system.copies does not multiply the stores, which keep the sizes given")
    settings = [_entry(store, number) for number, store in enumerate(stores, start=1)]
    power_mw, energy_mwh = sum(s.power_mw for s in stores), sum(s.energy_mwh for s in stores)
    phrase = f"{counted(len(stores), 'store')} ({in_mw(power_mw)}, {in_mw(energy_mwh)}h)"
    part = Part({"storage": settings}, [phrase], list(map(_line, stores)))
    return source.adding(part, stores=tuple(stores))


def _entry(store: Store, number: int) -> dict[str, Any]:
    varying = {key: values for key in SERIES if len(set(values := getattr(store, key))) > 1}
    given = {key: value for key, value in vars(store).items() if value not in (None, ())}
    constant = {key: given[key][0] for key in SERIES if key in given}
    if store.final_price == HARD:
        given["final_price"] = "hard"
    return given | constant | in_one_file(f"store_{number}.csv", varying)


def _store(section: StoreSection, name: str, source: ProblemSource, cache: ReadCache) -> Store:
    given: dict[str, Any] = {"name": name, "initial_mwh": section.energy_mwh / 2}
    given |= {key: value for key, value in section if value is not None}
    for key in filter(given.__contains__, SERIES):
        is_level = key == "min_mwh"
        with under(key):
            given[key] = values_of(given[key], key, source, cache, "MWh" if is_level else "MW")
            least = -MAX_MW if key == "inflow_mw" else 0
            require_within(given[key], least, section.energy_mwh if is_level else MAX_MW)
    if section.final_price == "hard":
        given["final_price"] = HARD
    return Store(**{"final_mwh": given["initial_mwh"]} | given)


def _faults(store: Store, hours: int) -> Iterator[str]:
    """A level that the store cannot have, however much power the system has to spare."""
    for key in ("initial_mwh", "final_mwh"):
        if (level_mwh := getattr(store, key)) > store.energy_mwh:
            fault = f"{level_mwh:g} MWh is more than the energy_mwh of {store.energy_mwh:g}"
            yield at((key,), fault)
            return
    limits, most_mwh = store.limits(hours), store.initial_mwh
    gains_mwh = limits.charge_mw * store.charge_efficiency + limits.inflow_mw
    for hour, (gain_mwh, least_mwh) in enumerate(np.c_[gains_mwh, limits.min_mwh].tolist(), 1):
        most_mwh = min(store.energy_mwh, most_mwh + gain_mwh)
        if most_mwh < least_mwh - ROUNDING_MW:
            yield (
                f"{store.name} must hold {least_mwh:g} MWh after hour {hour}, but charging all it "
                f"can gives {most_mwh:g}; check initial_mwh, charge_mw, min_mwh and inflow_mw"
            )
            return
    if most_mwh < store.least_final_mwh - ROUNDING_MW:
        yield at(
            ("final_mwh",),
            f"{store.name} cannot reach {store.final_mwh:g} MWh: from {store.initial_mwh:g} MWh, "
            f"charging all it can in {counted(hours, 'hour')} ends at {most_mwh:g} MWh; lower it, "
            "or raise power_mw or initial_mwh",
        )


def _line(store: Store) -> str:
    series = (f"; {key} {spanned(values)}" for key in SERIES if (values := getattr(store, key)))
    final = f"{store.final_mwh:,g}"
    for _, price in store.end_prices:
        final += f", or ${price:,g} for each MWh less"
    return (
        f"Store {store.name}{f' at {store.bus}' if store.bus else ''}: {store.power_mw:,g} MW, "
        f"{store.energy_mwh:,g} MWh, from {store.initial_mwh:,g} MWh to at least "
        f"{final}; efficiency {store.charge_efficiency:g} in and "
        f"{store.discharge_efficiency:g} out{''.join(series)}"
    )
