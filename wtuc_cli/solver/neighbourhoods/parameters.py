"""The neighbourhood search's tuned constants. They were set for the least cost in a given time."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sizes:
    """How many cells are free. The count grows after a complete search, and else shrinks."""

    first_share: float = 0.1  # of all cells, within the next three limits
    least_first: int = 40
    most_first: int = 100
    most_first_of_large_fleet: int = 200  # there, many small units replace one large unit
    large_fleet_rows: int = 200
    fewest: int = 10
    growth: float = 1.15
    fast_growth: float = 1.4  # after a search that needed at most `few_solves` linear programmes
    few_solves: int = 25


@dataclass(frozen=True)
class Choices:
    """Which cells are free."""

    sweep_window_h: int = 16  # of the first pass over the horizon
    sweep_stride_h: int = 10
    window_h: tuple[int, int] = (6, 32)  # the range of later windows
    anywhere: float = 0.3  # windows go where the branches were, or else anywhere, at these odds
    best_leaves: int = 8  # of the tree, which serve as guides
    noise: float = 0.5  # the deviation of the logarithm of a row's rank, so that choices differ
    # A flip ranks by its reduced cost over its MW and its hour's scarcity, each to a random power.
    size_powers: tuple[float, float] = (0.5, 1.3)
    scarcity_powers: tuple[float, float] = (0, 1.5)
    least_scarcity: float = 0.03  # of the typical price
    unbounded_share: float = 0.6  # of the choices, in which a flip may reach out of the window


@dataclass(frozen=True)
class MovingOutputs:
    """Which outputs may move, and how finely a curved cost is followed."""

    margin_h: int = 2  # before and after a free cell, to give ramps room
    most_ramp_h: int = 8
    # On each side of an hour's price, the nearest segments move: at most this many, and no more
    # than make room for the largest free unit this many times.
    most_segments: int = 10
    room: float = 2
    sliver: float = 0.02  # of that room: narrower segments are not worth a place
    spread_tangents: int = 3
    near_tangents: tuple[float, ...] = (-0.1, 0, 0.1)  # from the output, as shares of the range
    most_underpriced: int = 3  # earlier finds that were no gain, which get tangents too


@dataclass(frozen=True)
class Stops:
    """When a sub-MILP is given up, and when a schedule is a local optimum."""

    sweep_solves: int = 50  # linear programmes for one sub-MILP, in the first pass
    most_solves: int = 100  # and later
    work_of_everything: float = 0.7  # in their place, where every cell is free
    least_gain: float = 0.02  # as a share of the gap, or of `widest_gap` if that is less
    widest_gap: float = 1e-3
    cut_rounds: int = 5  # at the root; more, or any at other nodes, gained nothing
    rounding_depth: int = 8  # small units make a dive long, so it is rounded up at such intervals
    surprise: float = 2  # a side this much over the other's estimate has the other solved too
    # After so many rounds and so much work without a gain, a schedule counts as a local optimum.
    idle_rounds: int = 6
    idle_work_a_cell: float = 3e-3
    long_idle_work_a_cell: float = 1e-3  # on a long horizon, whose sub-MILPs are mostly complete
    least_idle_work: float = 0.5


@dataclass(frozen=True)
class TradingStage:
    from_work_share: float  # of the work that the run is allowed
    spread: float | None  # a limit is bought at this share over its price; None ends the trading


TRADING_STAGES = (
    TradingStage(0, spread=0.05),
    TradingStage(0.3, spread=0.3),
    TradingStage(0.45, spread=2),
    TradingStage(0.65, spread=None),
)
SIZES, CHOICES, MOVING, STOPS = Sizes(), Choices(), MovingOutputs(), Stops()
