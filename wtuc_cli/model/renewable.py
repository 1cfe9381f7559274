from dataclasses import dataclass

WIND = "wind"


@dataclass(frozen=True)
class Renewable:
    """A free source that gives any output from `min_mw` to `max_mw` in each hour."""

    name: str
    min_mw: tuple[float, ...]
    max_mw: tuple[float, ...]
    capacity_credit: float = 1.0  # the share of `max_mw` that the capacity rule counts
    uncertain: bool = False  # whether `max_mw` is a forecast
    direct_cost: float = 0.0  # $/MWh on all of `max_mw`, as for a farm in an outcome
    kind: str = ""  # for reports; by default wind, if the name says so
    bus: str | None = None

    def __post_init__(self) -> None:
        if not self.kind and WIND in self.name.lower():
            object.__setattr__(self, "kind", WIND)
