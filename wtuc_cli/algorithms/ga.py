import numpy as np
from pydantic import Field

from wtuc_cli.algorithms.base import Algorithm, PopulationSize, Probability
from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.draws import new_stream
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.moves.genetic_moves import cross_pairs, mutate, select_by_tournament
from wtuc_cli.model.problem import Problem


class Ga(Algorithm):
    """Genetic algorithm: binary tournament, two-point crossover, bit flips and one elite."""

    _traits = Traits("GA")

    population_size: PopulationSize = Field(30, description="strings in a generation")
    crossover: Probability = Field(0.8, description="chance that a pair is crossed")
    mutation: Probability = Field(0.012, description="chance that a bit is flipped")

    def _kernels(self, problem: Problem) -> list[Kernel]:
        return [select_by_tournament, cross_pairs, mutate]

    def run(self, search: Search) -> None:
        stream = new_stream(search.rng)
        population = search.random_strings(self.population_size)
        costs = search.evaluate(population)
        children = np.empty_like(population[1:])
        for _ in search.cycles(self.cycles):
            select_by_tournament(population, costs, children, stream)
            cross_pairs(children, self.crossover, stream)
            mutate(children, self.mutation, stream)
            population[0], costs[0] = search.best_string, search.best_cost
            costs[1:] = search.evaluate(children)
            population[1:] = children
