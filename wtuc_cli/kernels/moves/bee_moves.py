"""The bee colony's operators, on the whole colony at once. Equation numbers are the paper's."""

from wtuc_cli.kernels.draws import below, uniform
from wtuc_cli.kernels.jit import Bits, BitTable, Floats, Ints, Keys, inline, kernel, step
from wtuc_cli.kernels.strings import copy_bits, cross_at_two_points, differ


@kernel
def bit_counts(ones: int, zeros: int, dissimilarity: float) -> tuple[int, int]:
    """N11 and N10 of model (25)-(28): how many ones to keep and how many zeros to set."""
    best, best_error = (ones, 0), dissimilarity
    for added in range(zeros + 1):
        union = ones + added
        kept = min(ones, int((1 - dissimilarity) * union + 0.5))
        error = abs(1 - kept / union - dissimilarity) if union else dissimilarity
        if error < best_error - 1e-15:
            best, best_error = (kept, added), error
        if added > dissimilarity * union:  # from here on, each added bit only overshoots more
            break
    return best


@step
def _flip_some(parent: Bits, child: Bits, value: int, count: int, stream: Keys) -> None:
    """Flip `count` of the child's bits, chosen among those at `value` in the parent."""
    while count:
        bit = below(stream, len(parent))
        usable = (parent[bit] == value) & (child[bit] == value)
        child[bit] ^= usable
        count -= usable


@kernel
def jaccard_moves(
    colony: BitTable, sources: Ints, psi: float, moved: BitTable, stream: Keys
) -> None:
    """Move each source by psi times its dissimilarity from a random other source (22)-(28)."""
    for index, source in enumerate(sources):
        parent, child = colony[source], moved[index]
        other = colony[(source + 1 + below(stream, len(colony) - 1)) % len(colony)]
        ones = both = either = 0
        for bit in range(len(parent)):
            ones += parent[bit]
            both += parent[bit] & other[bit]
            either += parent[bit] | other[bit]
        dissimilarity = psi * (1 - both / either) if either else 0.0
        kept, added = bit_counts(ones, len(parent) - ones, dissimilarity)
        copy_bits(parent, child)
        _flip_some(parent, child, 1, ones - kept, stream)
        _flip_some(parent, child, 0, added, stream)
        if kept == ones and added == 0:  # or a converged colony would never move again
            child[below(stream, len(child))] ^= 1


@kernel
def swap_moves(colony: BitTable, sources: Ints, moved: BitTable, stream: Keys) -> None:
    """Exchange a one and a zero in each source, which keeps its count of hours on."""
    for index, source in enumerate(sources):
        parent, child = colony[source], moved[index]
        copy_bits(parent, child)
        ones = 0
        for bit in range(len(parent)):
            ones += parent[bit]
        if 0 < ones < len(parent):
            _flip_some(parent, child, 1, 1, stream)
            _flip_some(parent, child, 0, 1, stream)


@inline
def _fitness(cost: float, least_cost: float) -> float:
    """1 / cost, shifted if some cost is not positive."""
    return 1 / (cost if least_cost > 0 else cost - least_cost + 1)


@kernel
def roulette(costs: Floats, chosen: Ints, stream: Keys) -> None:
    """Choose sources with probability proportional to their fitness (20)."""
    least_cost, total = costs[0], 0.0
    for cost in costs:
        least_cost = min(least_cost, cost)
    for cost in costs:
        total += _fitness(cost, least_cost)
    for index in range(len(chosen)):
        source, left = 0, uniform(stream) * total - _fitness(costs[0], least_cost)
        while left >= 0 and source < len(costs) - 1:
            source += 1
            left -= _fitness(costs[source], least_cost)
        chosen[index] = source


@kernel
def keep_fitter(
    colony: BitTable, costs: Floats, idle: Ints, sources: Ints, moved: BitTable, new_costs: Floats
) -> None:
    """Replace each source by its moved string if that is cheaper."""
    for index, source in enumerate(sources):
        if new_costs[index] < costs[source]:
            copy_bits(moved[index], colony[source])
            costs[source], idle[source] = new_costs[index], 0


@kernel
def replace_abandoned(
    colony: BitTable, costs: Floats, idle: Ints, limit: int, best: Bits, best_cost: float
) -> None:
    """End a cycle: a source not improved for `limit` cycles becomes the global best (30)."""
    for source in range(len(colony)):
        if idle[source] >= limit:
            copy_bits(best, colony[source])
            costs[source], idle[source] = best_cost, 0
        idle[source] += 1


@kernel
def cross_with_best(
    colony: BitTable, costs: Floats, best: Bits, children: BitTable, stream: Keys
) -> int:
    """Cross the global best with the cheapest source unlike it. Return that source, or -1."""
    local = -1
    for source in range(len(colony)):
        if (local < 0 or costs[source] < costs[local]) and differ(colony[source], best):
            local = source
    if local >= 0:
        copy_bits(colony[local], children[0])
        copy_bits(best, children[1])
        cross_at_two_points(children[0], children[1], stream)
    return local
