"""S-N curves that are computed from others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.numbers import Floats
from .curves import LONGEST_LOG_LIFE, SNCurve, landmarks_of, strength_at


@dataclass(frozen=True)
class DerivedCurve(SNCurve):
    formula: Callable[..., Any]
    sources: tuple[float | SNCurve, ...]

    def _strength(self, log_life: Floats) -> Floats:
        # Where a source has no endurance limit, a ratio of two at infinity would be 0 / 0.
        finite = np.minimum(log_life, LONGEST_LOG_LIFE)
        values = [strength_at(s, finite) if isinstance(s, SNCurve) else s for s in self.sources]
        endless = all(s(np.inf) > 0 for s in self.sources if isinstance(s, SNCurve))
        return np.where((log_life < np.inf) | endless, self.formula(*values), 0)

    def _log_life(self, strength: Floats) -> Floats:
        low, high = (np.full(strength.shape, end) for end in (-LONGEST_LOG_LIFE, LONGEST_LOG_LIFE))
        for _ in range(60):
            middle = (low + high) / 2
            above = self._strength(middle) > strength
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return np.where(strength > 0, high, np.inf)

    def _landmarks(self) -> Sequence[float]:
        return [mark for s in self.sources if isinstance(s, SNCurve) for mark in landmarks_of(s)]


def derive(formula: Callable[..., Any], *sources: float | SNCurve) -> float | SNCurve:
    """The formula of some strengths: a curve if any of them is one."""
    if any(isinstance(source, SNCurve) for source in sources):
        return DerivedCurve(formula, sources)
    return float(formula(*sources))


def rises(strength: float | SNCurve) -> bool:
    if not isinstance(strength, SNCurve):
        return False
    return bool(np.diff(np.log(strength_at(strength, np.linspace(0, 12, 121)))).max() > 1e-12)
