"""One line on a problem as it was read, so that a misread table shows before the first run."""

from wtuc_cli.model.problem import Problem
from wtuc_cli.text import counted


def summary_line(problem: Problem) -> str:
    capacity_mw = sum(unit.p_max_mw for unit in problem.units)
    parts = [
        f"{counted(len(problem.units), 'unit')} ({_mw(capacity_mw)})",
        counted(problem.hours, "hour"),
        f"peak load {_mw(max(problem.load_mw))}",
        *(_wind(problem) or ["no wind"]),
        _reserve(problem),
        "ramps on" if problem.ramps else "ramps off",
    ]
    if problem.hot_start == "from_shutdown":
        parts.append("hot starts counted from the shut-down")
    return ", ".join(parts)


def _wind(problem: Problem) -> list[str]:
    parts = []
    if problem.farms:
        rated_mw = sum(farm.capacity_mw for farm in problem.farms)
        parts.append(f"{counted(len(problem.farms), 'wind farm')} ({_mw(rated_mw)})")
    if problem.renewables:
        peak_mw = max(map(sum, zip(*(each.max_mw for each in problem.renewables), strict=True)))
        parts.append(f"{counted(len(problem.renewables), 'renewable')} (peak {_mw(peak_mw)})")
    return parts


def _reserve(problem: Problem) -> str:
    amounts = [f"{100 * problem.reserve:.6g}%"] if problem.reserve else []
    if any(problem.reserve_mw):
        amounts.append(f"up to {_mw(max(problem.reserve_mw))}")
    if not amounts and any(farm.reserve_fraction for farm in problem.farms):
        amounts.append("for the wind alone")
    kind = "deliverable reserve" if problem.reserve_rule == "deliverable" else "reserve"
    return f"{kind} {' plus '.join(amounts)}" if amounts else "no reserve"


def _mw(mw: float) -> str:
    return f"{mw:,.0f} MW" if mw >= 100 else f"{mw:.3g} MW"
