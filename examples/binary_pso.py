"""An algorithm of your own. Run it with `wtuc run configs/binary_pso.yaml`."""

import numpy as np
from pydantic import Field

from wtuc_cli import Algorithm, Search


class BinaryPso(Algorithm):
    """Binary particle swarm (Kennedy and Eberhart, 1997)."""

    swarm_size: int = Field(30, ge=2, description="particles")
    pull: float = Field(2.0, gt=0, description="towards a particle's own best and the swarm's")
    max_speed: float = Field(4.0, gt=0, le=50, description="keeps every bit able to flip")

    def run(self, search: Search) -> None:
        swarm = search.random_strings(self.swarm_size)
        own_costs = search.evaluate(swarm)  # repairs the swarm in place
        own_best, speed = swarm.copy(), np.zeros(swarm.shape)
        for _ in search.cycles(self.cycles):
            for leader in (own_best, search.best_string):
                speed += self.pull * search.rng.random(swarm.shape) * (1.0 * leader - swarm)
            speed = speed.clip(-self.max_speed, self.max_speed)
            swarm = search.rng.random(swarm.shape) < 1 / (1 + np.exp(-speed))
            costs = search.evaluate(swarm)
            better = costs < own_costs
            own_best[better], own_costs[better] = swarm[better], costs[better]
