"""The largest multiplier on a load with which a point still lasts a target life.

It is solved on a few of the cycles that the search has counted and judged. Damage jumps where a
cycle passes the endurance limit, so the root is always kept in a bracket.
"""

from typing import Protocol

import numpy as np

from ..._base.numbers import Floats
from ..sums.condensed import Condensed
from ..sums.damage_sums import DamageSums
from ..tuning import CYCLES_FOR_A_FACTOR

_TOLERANCE = 2e-5
_SMALL_EXCESS = 0.01  # of damage: the load then changes too little to change the worst plane
_MOST_SEARCHES = 6
_LARGEST_LOG_FACTOR, _LONGEST_STEP = np.log(1e15), 3.0


class Search(Protocol):
    worst: DamageSums

    def worse_at(self, factor: float) -> DamageSums | None: ...


def exact_factor(search: Search, target: float) -> float:
    """Solved on the worst plane or signals, until no others are much worse at that load."""
    most = CYCLES_FOR_A_FACTOR[None]
    (factor,) = safety_factors(search.worst, target, most, _TOLERANCE)
    for _ in range(_MOST_SEARCHES):
        other = search.worse_at(factor) if 0 < factor < np.inf else None
        if other is None or (excess := other.scores[0] * target - 1) <= 0:
            break
        factor *= safety_factors(other, target, most, _TOLERANCE)[0]
        if excess < _SMALL_EXCESS:
            break
    return float(factor)


def safety_factors(sums: DamageSums, target: float, most: int, tolerance: float) -> Floats:
    """Of each case, on `most` of its cycles. This is the secant method in logarithms."""
    cycles, count = Condensed(sums, most), sums.cases
    factors, cases, scores = np.empty(count), np.arange(count), sums.scores
    x, low, high = np.zeros(count), np.full(count, -np.inf), np.full(count, np.inf)
    slope, last_x, last_excess = np.full(count, float(sums.method.slope)), x, np.full(count, np.nan)
    widths = np.full((3, count), np.inf)  # of the last brackets
    for round_ in range(1000):
        with np.errstate(all="ignore"):
            excess = np.where(scores > 0, np.log(scores * target), np.nan)
            fails, is_usable = excess > 0, np.abs(excess) < 100 + 600 * (excess < 0)
            low, high = np.where(fails, low, x), np.where(fails, x, high)
            secant = (excess - last_excess) / (x - last_x)
            slope = np.where(is_usable & np.isfinite(secant), secant.clip(1, 100), slope)
            # With no damage the score is the worst usage less 1.
            to_the_limit = -np.log(np.maximum(1 + np.minimum(scores, 0), 1e-9))
            step = np.where(is_usable, -excess / slope, np.where(fails, -np.log(2), to_the_limit))
            last_x = np.where(is_usable, x, last_x)
            last_excess = np.where(is_usable, excess, last_excess)

            is_there = is_usable & (np.abs(step) < tolerance * (2 if round_ else 0.2))
            is_closed, is_lost = high - low <= tolerance, np.abs(x) > _LARGEST_LOG_FACTOR
            found = np.exp(np.where(is_there, np.clip(x + step, low, high), low))
            factors[cases] = np.where(is_lost, np.where(fails, 0, np.inf), found)

            # Near a jump it goes a little too far, so that the bracket closes from both sides.
            overshoot = 0.45 * tolerance * (~is_usable | (round_ > 3))
            if round_ > 7:  # a slow approach from one side
                overshoot += np.isinf(high - low) * tolerance * 2.0 ** min(round_ - 7, 30)
            x = x + np.where(fails, -1, 1) * np.minimum(np.abs(step) + overshoot, _LONGEST_STEP)
            halves = ~((low < x) & (x < high)) | (high - low > widths[0] / 2)
            x = np.where(halves & np.isfinite(high - low), (low + high) / 2, x)
        widths, keep = np.r_[widths[1:], [high - low]], ~(is_there | is_closed | is_lost)
        if not keep.any():
            break
        cases, x, low, high, widths = cases[keep], x[keep], low[keep], high[keep], widths[:, keep]
        slope, last_x, last_excess = slope[keep], last_x[keep], last_excess[keep]
        scores = cycles.scores_at(cases, np.exp(x))
    return factors
