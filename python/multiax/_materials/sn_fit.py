"""Fits an S-N curve to tests with run-outs, by maximum likelihood.

The likelihood is pyLife's: cracks give the line, and all specimens' outcomes the fatigue limit.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import MultiaxError, muted, warn
from .._base.numbers import Bools, Floats
from .adjustment import SCATTER_SPAN, checked_probability
from .curves import Basquin, SNTable, positive_pairs

_LEVELS_A_DECADE = 1000  # of a design curve, which is then within 1e-5 of the bound


class _DesignCurve(SNTable):
    """Its many points are nearly on one line, so a search for a life need not stop at each."""

    def _landmarks(self) -> Sequence[float]:
        marks = super()._landmarks()
        return [*marks[: -2 : _LEVELS_A_DECADE // 4], *marks[-2:]]

    def __str__(self) -> str:
        return f"a design curve, {self(1e5):.4g} at 1e5 cycles and {self(1e7):.4g} at 1e7"


@dataclass(frozen=True, eq=False)
class SNFit:
    curve: Basquin
    """At 50 % survival. It has a knee if there are run-outs."""
    strength_scatter: float
    """The ratio of the 90 % to the 10 % quantile; NaN with only two cracks."""
    life_scatter: float
    cracked_at: Floats = field(repr=False)
    """The stresses of the specimens that cracked."""

    def design_curve(self, survival: float = 0.9, confidence: float = 0.9) -> SNTable:
        """The lives that this share of all parts reaches, with this confidence in the tests.

        The fatigue limit is lowered by as many of its deviations as the middle of the line.
        """
        from scipy.stats import nct, norm

        share = norm.ppf(checked_probability(survival, "survival"))
        confidence = checked_probability(confidence, "confidence")
        tested, count = np.log10(self.cracked_at), len(self.cracked_at)
        if count < 3:
            raise MultiaxError("a design curve needs at least 3 cracked specimens")

        def margin(levels: Floats) -> Floats:
            """In units of the fit's own, biased deviation."""
            leverage = 1 / count + (levels - tested.mean()) ** 2 / (count * tested.var())
            quantile = nct.ppf(confidence, count - 2, share / np.sqrt(leverage))
            return np.asarray(quantile * np.sqrt(leverage * count / (count - 2)))

        curve, lowest = self.curve, tested.min() - 0.5
        if curve.knee:
            deviation = np.log10(self.strength_scatter) / SCATTER_SPAN
            lowest = np.log10(curve(np.inf)) - deviation * margin(tested.mean(keepdims=True))[0]
        highest = tested.max() + 0.5
        levels = np.linspace(highest, lowest, 2 + int(_LEVELS_A_DECADE * (highest - lowest)))
        log_lives = np.log10(curve.at) - curve.slope * (levels - np.log10(curve.strength))
        log_lives -= margin(levels) * np.log10(self.life_scatter) / SCATTER_SPAN
        if not (np.diff(log_lives) > 0).all():
            raise MultiaxError(
                f"these {count} cracks leave the slope too uncertain for a design curve at a "
                f"confidence of {confidence:g}"
            )
        if curve.knee:
            log_lives, levels = np.r_[log_lives, log_lives[-1] + 1], np.r_[levels, lowest]
        return _DesignCurve(10**log_lives, 10**levels)


def fit_sn(cycles: ArrayLike, strengths: ArrayLike, run_outs: ArrayLike | None = None) -> SNFit:
    """`run_outs` is true for each specimen that was stopped with no crack."""
    lives, levels = positive_pairs(cycles, strengths)
    stopped = checked_flags(run_outs, len(lives))
    if (cracks := int((~stopped).sum())) < 2:
        raise MultiaxError(f"a fit needs at least 2 cracked specimens, not {cracks}")
    with muted() if stopped.any() else nullcontext():  # who marks some run-outs has marked all
        line = Basquin.fit(lives[~stopped], levels[~stopped])
    in_life = float(np.log10(lives / line.life(levels))[~stopped].std())
    in_strength = in_life / line.slope
    if (early := stopped & (lives < np.minimum(line.life(levels), lives[~stopped].max()))).any():
        warn(
            f"{early.sum()} run-outs were stopped before they were due to crack. They show no "
            "fatigue limit, and are left out"
        )
    if (stopped & ~early).any():
        limit, in_strength = _fatigue_limit(np.log10(levels[~early]), stopped[~early], in_strength)
        knee = line.life(10**limit)
        line = Basquin(10**limit, knee, line.slope, knee)
    scatters = (10 ** (SCATTER_SPAN * deviation) for deviation in (in_strength, in_life))
    if cracks == 2:
        return SNFit(line, np.nan, np.nan, levels[~stopped])
    return SNFit(line, next(scatters), next(scatters), levels[~stopped])


def checked_flags(run_outs: ArrayLike | None, count: int) -> Bools:
    flags = np.zeros(count) if run_outs is None else np.asarray(run_outs)
    if (
        flags.shape != (count,)
        or flags.dtype.kind not in "biuf"
        or not np.isin(flags, (0, 1)).all()
    ):
        raise MultiaxError(f"run_outs must be true or false for each of the {count} specimens")
    return flags.astype(bool)


def _fatigue_limit(levels: Floats, stopped: Bools, deviation: float) -> tuple[float, float]:
    """The mean and deviation of its logarithm. That deviation needs two levels of mixed outcome."""
    from scipy.optimize import minimize, minimize_scalar
    from scipy.special import log_ndtr, logsumexp

    signs, middle = np.where(stopped, -1, 1), levels[stopped].max()
    offsets = levels - middle
    if len(np.intersect1d(levels[stopped], levels[~stopped])) >= 2:
        unit = offsets.std()

        def unlikeliness(line: Any) -> float:
            return -float(log_ndtr(signs * (line[0] + line[1] * offsets / unit)).sum())

        best = minimize(unlikeliness, np.array([0.0, 1.0]), method="Powell", tol=1e-13)
        if best.x[1] > 0.1:  # else cracks are about as likely at every level
            return float(middle - unit * best.x[0] / best.x[1]), float(unit / best.x[1])

    def log_misfit(mean: float) -> float:
        """Without scatter the likelihood is 1 to the last digit between the levels."""
        scores = signs * (offsets - mean) / max(deviation, 1e-6)
        tails = np.where(scores > 5, log_ndtr(-scores), np.log(-log_ndtr(np.minimum(scores, 5))))
        return float(logsumexp(tails))

    bounds = (offsets.min() - 3 * deviation, offsets.max() + 3 * deviation)
    found = minimize_scalar(log_misfit, bounds=bounds, options={"xatol": 1e-10})
    return float(middle + found.x), deviation
