"""A pymoo algorithm plugged in, by ask and tell. It needs `pip install pymoo`."""

from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation

from wtuc_cli import Algorithm, Search


class PymooGa(Algorithm):
    """pymoo's genetic algorithm, on wtuc's repair and evaluation."""

    population_size: int = 30
    crossover: float = 0.8
    mutation: float = 0.012

    def run(self, search: Search) -> None:
        ga = GA(
            pop_size=self.population_size,
            sampling=search.random_strings(self.population_size).astype(bool),
            crossover=TwoPointCrossover(prob=self.crossover),
            mutation=BitflipMutation(prob=1.0, prob_var=self.mutation),
            eliminate_duplicates=False,
        )
        problem = Problem(n_var=search.bits, n_obj=1, xl=0, xu=1, vtype=bool)
        ga.setup(problem, termination=("n_gen", 10**12), seed=int(search.rng.integers(2**31)))
        for _ in search.cycles(self.cycles):
            population = ga.ask()
            strings = population.get("X")
            costs = search.evaluate(strings)
            population.set("X", strings, "F", costs[:, None])
            ga.tell(infills=population)
