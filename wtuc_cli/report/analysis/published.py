"""The figures that the literature gives for a problem."""

from collections import Counter, defaultdict
from decimal import Decimal
from typing import NamedTuple

from wtuc_cli.config.schema import Published
from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.wording import listed


class Citation(NamedTuple):
    name: str
    figures: Published

    @property
    def least_cost(self) -> float | None:
        costs = self.figures.best, self.figures.mean, self.figures.worst
        return min((cost for cost in costs if cost is not None), default=None)

    def is_under(self, bound: float | None) -> bool:
        """Whether a cost is under the bound by more than a unit of its last digit."""
        if (cost := self.least_cost) is None or bound is None:
            return False
        decimals = -int(Decimal(repr(cost)).normalize().as_tuple().exponent)
        return cost < bound - 10 ** -min(max(decimals, 0), 2)  # no bound is truer than a cent


def sources(case: Case) -> list[Citation]:
    """Each once, whichever experiments cite it. Namesakes are told apart by those experiments."""
    cited_by: dict[Published, list[str]] = defaultdict(list)
    for experiment in case.experiments:
        for figures in dict.fromkeys(experiment.stored.published):
            cited_by[figures].append(experiment.name)
    names = {figures: figures.source or "Unnamed source" for figures in cited_by}
    counts = Counter(names.values())
    found = []
    for figures, name in names.items():
        if counts[name] > 1:
            name += f", as cited by {listed(cited_by[figures])}"
        found.append(Citation(name, figures))
    return found
