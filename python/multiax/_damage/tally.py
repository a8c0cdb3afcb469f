"""One signal's cycles with their lives."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._base.numbers import Floats, Ints
from .._materials.curves import strength_at
from .._periodic.life_over_planes import Lives
from .._plugins.blocks import Blocks, tension_curve
from .._plugins.calibration import Calibration
from .cycles import Counts, Cycles
from .rainflow import Records, as_records

NO_CYCLE = -1e300  # the score of a static load


class Counted(Protocol):
    """What one pass does on a plane or a signal."""

    @property
    def lives(self) -> Lives: ...
    @property
    def marks(self) -> Floats: ...
    @property
    def damages(self) -> Floats: ...
    def blocks(self) -> Blocks: ...
    def table(self) -> Records: ...


@dataclass(frozen=True)
class Tally:
    """The cycles are in the order in which they close."""

    signal: Floats
    cycles: Cycles
    lives: Lives
    calibration: Calibration
    passes: int = 1
    """That the signal covers."""

    @property
    def marks(self) -> Floats:
        return self.cycles.marks

    @property
    def damages(self) -> Floats:
        """In one pass."""
        return np.asarray(10.0**-self.lives.log_life / self.passes)

    def blocks(self) -> Blocks:
        count = len(self.cycles)
        return Blocks(np.ones(count), np.zeros(count), self._amplitudes, lambda: self.lives.cycles)

    def table(self) -> Records:
        (starts, turns), ends = self.cycles.marks.T[:2].astype(np.int64), self.cycles.marks[:, 2]
        first, second = self.signal[starts], self.signal[turns]
        columns = {
            "start": starts,
            "turn": turns,
            "end": ends + len(self.signal) * (ends <= starts),
            "range": np.abs(first - second),
            "mean": (first + second) / 2,
            "life": self.lives.cycles,
            "damage": self.damages,
            "in_domain": self.lives.in_domain(self.calibration),
        }
        return as_records(columns)

    def _amplitudes(self) -> Floats:
        curve = tension_curve(self.calibration.material, "the reversed stress of equal life")
        strength = strength_at(curve, self.lives.read_at(self.calibration))
        share = np.maximum(self.lives.endurance_usage, 0)
        return np.where(self.lives.log_life < np.inf, strength, share * strength)


@dataclass(frozen=True)
class Tallies:
    """Those of many counts, in one set of arrays."""

    signals: Floats  # (planes, signals, steps)
    counts: Counts
    lives: Lives
    calibration: Calibration
    passes: int = 1

    def __len__(self) -> int:
        return len(self.counts.sources)

    def __getitem__(self, index: int) -> Tally:
        cycles, (first, last) = self.counts.cycles, self.counts.firsts[index : index + 2]
        # Counting began at the signal's largest value, but a law starts where the history does.
        order = first + np.argsort(cycles.marks[first:last, 2], kind="stable")
        signal = self.signals[divmod(self.counts.sources[index], self.signals.shape[1])]
        return Tally(signal, cycles[order], self.lives[order], self.calibration, self.passes)

    @property
    def planes(self) -> Ints:
        return np.asarray(self.counts.sources // self.signals.shape[1])

    def raise_worst_cycles(self, wholes: Lives, periods: int) -> None:
        """Once in each period, the worst cycle of a count becomes the whole pass on its plane.

        Cycles share the samples out, so the ends of a reversal, or the peaks of shear and of normal
        stress, may otherwise meet in none of them.
        """
        severities, firsts = self.lives.severities, self.counts.firsts
        owners = np.repeat(np.arange(len(self)), np.diff(firsts))
        rows = np.arange(len(owners))
        if periods == 1 and len(rows):
            rows = np.flatnonzero(
                severities == np.maximum.reduceat(severities, firsts[:-1])[owners]
            )
        rows = rows[np.lexsort((-severities[rows], owners[rows]))]
        rows = rows[np.arange(len(rows)) - np.searchsorted(owners[rows], owners[rows]) < periods]
        planes = self.planes[owners[rows]]
        lower = severities[rows] < wholes.severities[planes]
        self.lives.put(rows[lower], wholes[planes[lower]])

    def miner_scores(self) -> Floats:
        """Each count's damage in a pass, or where it has none, its worst severity."""
        if not len(severities := self.lives.severities):
            return np.full(len(self), NO_CYCLE)
        firsts = self.counts.firsts[:-1]
        sums = np.add.reduceat(np.maximum(severities, 0), firsts) / self.passes
        return np.where(sums > 0, sums, np.maximum.reduceat(severities, firsts))
