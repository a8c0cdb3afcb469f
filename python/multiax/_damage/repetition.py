"""What multiax's own counting needs to know of a pass: what is noise, and how often it repeats."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .._base.numbers import Bools, Floats, Ints
from .._loads.stress import NORM_WEIGHTS

_NOISE = 2e-3  # of the largest stress
# Of the path's width. A straight path thus has no tolerance, and counts as plain rainflow does.
_MOST_NOISE = 0.1
_ROUND_OFF = 1e-10


@dataclass(frozen=True)
class Repetition:
    tolerance: float
    """Stresses this close count as equal."""
    periods: int
    """How many times in a pass the stress goes round all of its extremes."""


def repetition_of(history: Floats) -> Repetition:
    path = history * NORM_WEIGHTS
    size = _lengths(path).max()
    axes, reaches = _axes(path - path[_lengths(path).argmax()], _ROUND_OFF * size)
    width = reaches[1] if len(reaches) > 1 else 0
    tolerance = max(min(_NOISE * size, _MOST_NOISE * width), _ROUND_OFF * size)
    axes = [axis for axis, reach in zip(axes, reaches, strict=True) if reach > tolerance]
    return Repetition(float(tolerance), _count_periods(path, axes, tolerance) if axes else 1)


def _lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("tc,tc->t", vectors, vectors)))


def _axes(offsets: Floats, floor: float) -> tuple[list[Floats], list[float]]:
    """Perpendicular directions, each to the sample furthest from those before, and how far."""
    axes: list[Floats] = []
    reaches = []
    while (lengths := _lengths(offsets)).max() > floor and len(axes) < 6:
        reaches.append(float(lengths.max()))
        axes.append(offsets[lengths.argmax()] / reaches[-1])
        offsets = offsets - np.outer(offsets @ axes[-1], axes[-1])
    return axes, reaches


def _count_periods(path: Floats, axes: list[Floats], tolerance: float) -> int:
    """Cuts the pass at each visit to its rarest extreme, and joins pieces until each holds all."""
    diagonals = [(a + s * b) / np.sqrt(2) for a, b in combinations(axes, 2) for s in (1, -1)]
    nears, cuts = [], np.arange(len(path))
    for direction in (sign * each for each in axes + diagonals for sign in (1, -1)):
        height = path @ direction
        nears.append(height >= height.max() - tolerance)
        visits = _visits(nears[-1], height < (height.max() + height.min()) / 2 - tolerance / 2)
        if 0 < len(visits) < len(cuts):
            cuts = visits
        if len(cuts) == 1:
            return 1
    if len(cuts) == len(path):
        return 1
    # A piece reaches from just after one cut up to the next, or round to the first.
    reach, around = np.arange(len(cuts)) + 1, np.r_[cuts, cuts + len(path), cuts + 2 * len(path)]
    for near in nears:
        at = np.flatnonzero(near)
        following = np.append(at, at[0] + len(path))[np.searchsorted(at, cuts, side="right")]
        reach = np.maximum(reach, np.searchsorted(around, following))
    return max(1, _steps_a_turn(reach.tolist()))


def _visits(near: Bools, far: Bools) -> Ints:
    """The first step that is near after each time that the load has been far."""
    steps = np.flatnonzero(near | far)
    return steps[near[steps] & ~np.roll(near[steps], 1)]


def _steps_a_turn(reach: list[int]) -> int:
    """Going round a circle from place i to reach[i], once that has settled into a rhythm."""
    seen: dict[int, tuple[int, int]] = {}
    position = 0
    while (place := position % len(reach)) not in seen:
        seen[place] = len(seen), position
        position += reach[place] - place
    steps, before = seen[place]
    return (len(seen) - steps) * len(reach) // (position - before)
