from pydantic import Field

from wtuc_cli.algorithms.base import Algorithm, PopulationSize
from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.algorithms.search import Search


class RandomSearch(Algorithm):
    """Random strings and no memory: a control that shows what the repair does alone."""

    _traits = Traits("Random search")

    sample_size: PopulationSize = Field(40, description="strings drawn in a cycle")

    def run(self, search: Search) -> None:
        search.evaluate(search.random_strings(self.sample_size))
        for _ in search.cycles(self.cycles):
            search.evaluate(search.random_strings(self.sample_size))
