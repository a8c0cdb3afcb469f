"""Periodic loads built from waves."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .._base.errors import MultiaxError, suggest
from .._base.numbers import Floats, finite, positive, whole
from .stress import COMPONENTS

MOST_STEPS = 5_000_000
_MOST_PERIODS = 1000  # of the slowest wave, in the common period


def _triangle(turns: Floats) -> Floats:
    return np.asarray(1 - 4 * np.abs((turns + 0.25) % 1 - 0.5))


SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "sine": lambda turns: np.sin(2 * np.pi * turns),
    "triangle": _triangle,
    "trapezoid": lambda turns: np.clip(2 * _triangle(turns), -1, 1),
}


@dataclass(frozen=True)
class Wave:
    """mean + amplitude * sin(frequency * ωt - phase), with the phase a lag in degrees.

    A "triangle" or "trapezoid" crosses its mean where the sine does. The trapezoid holds each
    extreme for a quarter of its period.
    """

    amplitude: float
    mean: float = 0.0
    phase: float = 0.0
    frequency: float = 1.0
    shape: str = "sine"

    def __post_init__(self) -> None:
        for name in ("amplitude", "mean", "phase"):
            object.__setattr__(self, name, finite(getattr(self, name), f"a wave's {name}"))
        object.__setattr__(self, "frequency", positive(self.frequency, "a wave's frequency"))
        if not isinstance(self.shape, str) or self.shape not in SHAPES:
            raise MultiaxError(f"unknown wave shape {self.shape!r}. {suggest(self.shape, SHAPES)}")


def harmonic(*, samples: int = 360, **components: float | Wave) -> Floats:
    """A (steps, 6) history over one common period of the waves given as xx=, yy=, ... xz=.

    A plain number is the amplitude of a fully reversed sine. The fastest wave gets `samples`
    samples in each of its periods.
    """
    samples = whole(samples, "samples", least=3)
    waves: dict[int, Wave] = {}
    for name, wave in components.items():
        if name not in COMPONENTS:
            raise MultiaxError(
                f"unknown stress component {name!r}. Choose from: {', '.join(COMPONENTS)}."
            )
        waves[COMPONENTS.index(name)] = wave if isinstance(wave, Wave) else Wave(finite(wave, name))

    periods = _count_periods({wave.frequency for wave in waves.values() if wave.amplitude})
    steps = samples * max(periods.values(), default=1)
    if steps > MOST_STEPS:
        raise MultiaxError(
            f"one common period of these waves takes {steps:,} steps; the limit is {MOST_STEPS:,}"
        )
    stress = np.zeros((steps, 6))
    for column, wave in waves.items():
        turns = np.arange(steps) * periods.get(wave.frequency, 0) % steps / steps - wave.phase / 360
        stress[:, column] = wave.mean + wave.amplitude * SHAPES[wave.shape](turns)
    return stress


def _count_periods(frequencies: set[float]) -> dict[float, int]:
    """How many times each frequency repeats in the shortest common period."""
    slowest = min(frequencies, default=1.0)
    ratios = {}
    for frequency in frequencies:
        exact = Fraction(frequency) / Fraction(slowest)
        ratios[frequency] = exact.limit_denominator(_MOST_PERIODS)
        if abs(ratios[frequency] / exact - 1) > 5e-8:
            raise MultiaxError(
                f"frequencies {slowest:.10g} and {frequency:.10g} have no common period within "
                f"{_MOST_PERIODS} turns; give a ratio of small whole numbers, such as 3 and 7"
            )
    turns = math.lcm(*(ratio.denominator for ratio in ratios.values()))
    return {frequency: int(ratio * turns) for frequency, ratio in ratios.items()}
