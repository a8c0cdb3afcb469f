"""One signal's cycles with their lives."""

from dataclasses import dataclass

import numpy as np

from .._base.numbers import Floats
from .._materials.curves import strength_at
from .._periodic.life_over_planes import Lives
from .._plugins.blocks import Blocks, tension_curve
from .._plugins.calibration import Calibration
from .cycles import Cycles
from .rainflow import Records, as_records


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
