"""The paper's Table I (wind) and Tables II and III (schedules)."""

from wtuc_cli.model.farm import Farm
from wtuc_cli.report.analysis.best import Best
from wtuc_cli.report.tables.table import MONEY, MW, Column, Table

_HOUR = Column("hour", "Hour", "d")


def wind_table(farm: Farm, name: str, title: str) -> Table:
    columns = (
        _HOUR,
        Column("k", "Shape k", ".2f"),
        Column("c", "Scale c (m/s)", ".2f"),
        Column("scheduled_mw", "Scheduled power (MW)", ",.2f"),
        Column("expected_cost", "Expected cost ($)", MONEY),
    )
    mw = farm.scheduled_mw()
    hourly = list(zip(farm.k, farm.c, mw.tolist(), farm.expected_cost(mw).tolist(), strict=True))
    note = "Power and cost apply in an hour in which the farm is on."
    if len(hourly) > 24 and hourly[24:] == hourly[:-24]:
        hourly, note = hourly[:24], f"{note} The 24 hours repeat."
    rows = tuple((hour, *values) for hour, values in enumerate(hourly, start=1))
    return Table(name, f"Weibull parameters of {title}", columns, rows, (note,))


def schedule_table(best: Best, name: str, problem_label: str) -> Table:
    units = [Column(unit, unit, MW) for unit in best.problem.names]
    rows = tuple(
        (hour + 1, *best.schedule.mw[:, hour].tolist(), cost)
        for hour, cost in enumerate(best.costs.hourly)
    )
    idle = (best.schedule.on & (best.schedule.mw == 0)).any()
    zero = "0 is off, or on with no output" if idle else "0 is off"
    note = f"{zero}. An hour's cost includes its starts, shut-downs and expected wind cost."
    caption = f"Output in MW of {best.title}: {problem_label}"
    return Table(name, caption, (_HOUR, *units, Column("cost", "Cost ($)", MONEY)), rows, (note,))
