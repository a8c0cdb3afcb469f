"""Miner sums from the core alone, for a criterion that it has a table of."""

import numpy as np

from .. import _core
from .._base.cancel import stop_if_cancelled
from .._base.numbers import Floats, Ints
from .._loads.stress import as_tensors
from .._plugins.counting import Signal
from .judge import Judge


class CoreJudge:
    """Its scores are those of `Tallies.miner_scores`, less small cycles that together do at most
    `slack` times the damage of the pass as one cycle."""

    def __init__(self, judge: Judge, table: _core.LifeTable) -> None:
        self._judge, self._table = judge, table
        record, repetition = judge.record, judge.counter.repetition
        rule = (True, repetition.tolerance, repetition.periods) if repetition else (False, 0.0, 1)
        self._record = _core.Record(
            record.channels, record.unit, record.corners.T, record.covariance, *rule
        )

    def on_planes(self, normals: Floats, slack: float, with_margins: bool = True) -> Floats:
        stop_if_cancelled()
        picks = self._judge.method.picks
        signals: Floats | Ints = self._judge.plane_signals(normals) if picks is None else picks
        return self._record.score_planes(self._table, normals, signals, slack, with_margins)

    def on_signal(self, signal: Signal, slack: float) -> float:
        stop_if_cancelled()
        return self._record.score_signal(self._table, self._judge.values_of(signal), slack)

    def mirror_axis(self, frame: Floats) -> int | None:
        """An axis of the frame that is principal throughout, as the normal of a free surface is.

        Planes that are mirror images along it then score the same.
        """
        if self._judge.method.picks is None:
            return None
        sizes = np.abs(frame @ as_tensors(self._judge.record.corners) @ frame.T).max(axis=0)
        shears = (sizes - np.diag(np.diag(sizes))).max(axis=1)
        return int(shears.argmin()) if shears.min() <= 1e-10 * sizes.max() else None
