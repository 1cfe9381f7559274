"""The continuous part of the MILP: output above the minimum, in pieces, and the reach.

Each piece is bounded by what a recent start or a coming stop leaves of it, after Gentile,
Morales-España and Ramos (2017) and Pan and Guan (2016). The ramp inequalities are those of
Damci-Kurt, Küçükyavuz, Rajan and Atamtürk (2016).
"""

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.fuel import Pieces
from wtuc_cli.solver.milp.programme import ZERO, Columns, Programme, Term, coming, earlier, recent

_MOST_STEPS = 6  # hours of a ramp from a start, or to a stop, that bound a piece


class Outputs:
    """`window_mw` is the least and the most output of each group's units that must be on.

    The pieces of the groups marked `together` share one bound, which is smaller but less tight.
    """

    def __init__(
        self,
        milp: Programme,
        counts: Counts,
        pieces: Pieces,
        window_mw: NDArray[np.float64],
        together: NDArray[np.bool_],
    ) -> None:
        self._milp, self._counts = milp, counts
        units = counts.units
        self._span_mw = span_mw = units["p_max_mw"] - units["p_min_mw"]
        self._rise_mw = np.minimum(units["ramp_up_mw"], span_mw)
        self._fall_mw = np.minimum(units["ramp_down_mw"], span_mw)
        self._start_mw = units["startup_mw"] - units["p_min_mw"]
        self._stop_mw = units["shutdown_mw"] - units["p_min_mw"]
        self._stop_reach_mw = units["stop_reach_mw"] - units["p_min_mw"]
        above_mw = (window_mw - units["p_min_mw"])[..., None] - pieces.from_mw
        least_mw, most_mw = np.clip(above_mw, 0, pieces.width_mw)
        self.pieces = milp.columns(
            least_mw * counts.least_on[..., None], most_mw * counts.most_on[..., None], pieces.price
        )
        self._whole = Pieces(0 * span_mw[..., None], span_mw[..., None], span_mw)
        apart = self.pieces * ~together[:, None, None]
        self._bound(apart[..., None], pieces, self._stop_mw, self._fall_mw)
        self._bound((self.pieces - apart)[:, :, None], self._whole, self._stop_mw, self._fall_mw)
        self._ramp_down()

    def _bound(
        self, columns: Columns, pieces: Pieces, last_mw: FloatTable, fall_mw: FloatTable
    ) -> None:
        """`columns[group, hour, piece]` add up to the output in that piece. Before a stop, they
        come down to `last_mw`.
        """
        counts, steps = self._counts, np.arange(_MOST_STEPS)
        up_h = counts.units["min_up_h"][..., None, None]

        def lost_mw(first_mw: FloatTable, ramp_mw: FloatTable) -> NDArray[np.float64]:
            """[group, hour, piece, step]: the part of the piece that is out of reach."""
            most_mw = first_mw[..., None, None] + ramp_mw[..., None, None] * steps
            width_mw = pieces.width_mw[..., None]
            return width_mw - np.clip(most_mw - pieces.from_mw[..., None], 0, width_mw)

        start_mw, stop_mw = lost_mw(self._start_mw, self._rise_mw), lost_mw(last_mw, fall_mw)
        # One run cannot hold both a start and a stop that lie closer than its minimum time.
        lags = np.minimum((start_mw > 0).sum(axis=3, keepdims=True), up_h - 1)
        start_mw, stop_mw = (
            start_mw * (steps < np.maximum(lags, 1)),
            stop_mw * (steps < up_h - lags),
        )
        shared_mw = (up_h == 1) * np.minimum(start_mw, stop_mw)
        starts = recent(counts.starts, _MOST_STEPS)[:, :, None]
        stops = coming(counts.stops, _MOST_STEPS)[:, :, None]
        switching = (starts != ZERO).any(axis=3) | (stops != ZERO).any(axis=3)
        where = (columns != ZERO).any(axis=3) & (
            switching | (counts.least_on < counts.most_on)[..., None]
        )
        terms: list[Term] = [(columns, 1), (counts.on[..., None], -pieces.width_mw)]
        self._milp.rows(
            where, [*terms, (starts, start_mw), (stops, stop_mw - shared_mw)], -np.inf, 0
        )
        where &= shared_mw[..., 0] > 0
        self._milp.rows(
            where, [*terms, (starts, start_mw - shared_mw), (stops, stop_mw)], -np.inf, 0
        )

    def _before_mw(self) -> tuple[FloatTable, NDArray[np.bool_]]:
        """The output before hour 0 as a table that is 0 later, and where ramps tie an hour."""
        units, first = self._counts.units, np.arange(self.pieces.shape[1]) == 0
        before_mw = units["initial_mw"] - units["p_min_mw"]
        return first * np.nan_to_num(before_mw), ~(first & np.isnan(before_mw))

    def _ramp_down(self) -> None:
        counts, (before_mw, tied) = self._counts, self._before_mw()
        terms: list[Term] = [
            (earlier(self.pieces, 1), 1),
            (self.pieces, -1),
            (counts.on, -self._fall_mw),
            (counts.starts, self._fall_mw),
            (counts.stops, -self._stop_mw),
        ]
        self._milp.rows(tied & (self._fall_mw < self._span_mw), terms, -np.inf, -before_mw)

    def ramp_up(self, columns: Columns) -> None:
        """Hold these columns, which are output or reach, to the ramp from the hour before."""
        counts, (before_mw, tied) = self._counts, self._before_mw()
        terms: list[Term] = [
            (columns, 1),
            (earlier(self.pieces, 1), -1),
            (counts.on, -self._rise_mw - before_mw),
            (counts.starts, self._rise_mw - self._start_mw),
        ]
        self._milp.rows(tied & (self._rise_mw < self._span_mw), terms, -np.inf, 0)

    def _reach_limits_mw(self) -> list[FloatTable]:
        """The reach that a single unit is sure of, and the most that it can have."""
        milp, counts, (initial_mw, tied) = self._milp, self._counts, self._before_mw()
        limits_mw = []
        for least, most in ((milp.low, milp.high), (milp.high, milp.low)):
            before_mw = least[earlier(self.pieces, 1)].sum(axis=2) + initial_mw
            reach_mw = np.minimum(np.where(tied, before_mw + self._rise_mw, np.inf), self._span_mw)
            either_mw = np.minimum if least is milp.low else np.maximum
            reach_mw = either_mw(
                *(np.where(each[counts.starts], self._start_mw, reach_mw) for each in (least, most))
            )
            stopping = most[coming(counts.stops, 1)[..., 0]] > 0
            reach_mw = np.where(stopping, np.minimum(reach_mw, self._stop_reach_mw), reach_mw)
            limits_mw.append(np.maximum(reach_mw, 0) * least[counts.on])
        return limits_mw

    def reach(self) -> list[Term]:
        """Terms that add up to each group's reach, with ramps up enforced."""
        milp, counts, span_mw = self._milp, self._counts, self._span_mw
        brief = counts.units["min_up_h"] == 1
        both = np.maximum(self._start_mw, self._stop_reach_mw) < span_mw
        own = (self._rise_mw < span_mw) | (brief & both)  # else the counts tell it
        least_mw, most_mw = self._reach_limits_mw()
        reach = milp.columns(own * least_mw, own * most_mw, later_h=1)  # a stop takes it back
        self._bound(reach[..., None, None], self._whole, self._stop_reach_mw, span_mw)
        milp.rows(reach != ZERO, [(self.pieces, 1), (reach, -1)], -np.inf, 0)
        self.ramp_up(reach)
        return [
            (reach, 1),
            (counts.on, ~own * span_mw + counts.units["p_min_mw"]),
            (counts.starts, ~own * (self._start_mw - span_mw)),
            (coming(counts.stops, 1)[..., 0], ~own * (self._stop_reach_mw - span_mw)),
        ]
