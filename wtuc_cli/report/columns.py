"""What each figure is called and how it is shown, by its key in DataFrames and CSV files."""

from typing import NamedTuple


class Column(NamedTuple):
    heading: str
    spec: str = ""  # the format of its numbers; a column without one holds text


MONEY, WHOLE, GAP, ENERGY, MW = "z,.2f", "z,.0f", "z.4f", "z,.1f", "z.2f"

_COLUMNS = {
    # The runs of an experiment
    "runs": Column("Runs", WHOLE),
    "feasible_runs": Column("Feasible", WHOLE),
    "feasible_pct": Column("Feasible (%)", ".1f"),
    "best": Column("Best ($)", MONEY),
    "mean": Column("Mean ($)", MONEY),
    "worst": Column("Worst ($)", MONEY),
    "std": Column("STD ($)", MONEY),
    "under_bound": Column("Under the bound"),
    "mean_seconds": Column("Time (s)", ",.3f"),
    "mean_evaluations": Column("Evaluations", WHOLE),
    "seconds": Column("Time (s)"),
    "lower_bound": Column("Lower bound ($)", MONEY),
    "reference_cost": Column("Best cost ($)", MONEY),
    "gap_pct": Column("Gap (%)", GAP),
    "best_gap_pct": Column("Best gap (%)", GAP),
    "mean_gap_pct": Column("Mean gap (%)", GAP),
    "hits": Column("Hits", WHOLE),
    # Speed, ranks and tests
    "target_gap_pct": Column("Target (%)", "g"),
    "median_evaluations": Column("Median evaluations", WHOLE),
    "median_seconds": Column("Median time (s)", ",.4f"),
    "mean_rank": Column("Mean rank", ".2f"),
    "cost_verdict": Column("Cost"),
    "speed_verdict": Column("Speed"),
    "rank_verdict": Column("Test"),
    # How a schedule runs the system
    "hour": Column("Hour", "d"),
    "cost": Column("Cost ($)", MONEY),
    "cost_per_mwh": Column("Cost ($/MWh)", MONEY),
    "saving": Column("Saving ($)", WHOLE),
    "saving_pct": Column("Saving (%)", "z.2f"),
    "saving_basis": Column("Cost is of"),
    "wind_share_pct": Column("Wind (% of load)", ".1f"),
    "wind_curtailed_mwh": Column("Wind curtailed (MWh)", ENERGY),
    "renewable_share_pct": Column("Renewables (% of load)", ".1f"),
    "renewable_curtailed_mwh": Column("All curtailed (MWh)", ENERGY),
    "starts": Column("Starts", WHOLE),
    "unserved_mwh": Column("Unserved (MWh)", ",.2f"),
    "expected_unserved_mwh": Column("Expected unserved (MWh)", ",.2f"),
    "reserve_short_mwh": Column("Missing reserve (MWh)", ENERGY),
    "tonnes": Column("Emissions (t)", ENERGY),
    "mean_price": Column("Mean price ($/MWh)", MONEY),
    "mean_price_without_penalties": Column("Price without penalties ($/MWh)", MONEY),
    # Plans in outcomes or on days. Cents would claim more than such a mean knows.
    "own_cost": Column("Own cost ($)", WHOLE),
    "mean_cost": Column("Mean cost ($)", WHOLE),
    "dearest_5pct_cost": Column("Dearest 5% ($)", WHOLE),
    "loss_of_load_pct": Column("Loss of load (%)", ".1f"),
    "curtailed_mwh": Column("Curtailed (MWh)", ENERGY),
    "actual_cost": Column("Cost on what came ($)", WHOLE),
    "actual_unserved_mwh": Column("Unserved on what came (MWh)", ",.2f"),
    "excess": Column("Over the cheapest ($)", WHOLE),
}


def column(key: str) -> Column:
    """A key that is not listed holds text, and is its own heading."""
    if key.endswith("_margin"):
        return Column("± 95% ($)", WHOLE)
    return _COLUMNS.get(key) or Column(key.replace("_", " ").capitalize())
