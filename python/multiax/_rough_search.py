"""Search for a score that jumps from plane to plane, as damage does."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from ._numbers import Floats
from ._sphere import in_plane_axes

Score: TypeAlias = Callable[[Floats], Floats]  # (planes, 3) -> (planes,)

GRID_DEGREES = 5
_BEAM = (10, 8, 5, 3, 2, 2)  # planes to look round, as the radius halves from half the grid's step
REFINED_PLANES = 6 * sum(_BEAM)


@cache
def polar_grid(degrees: int) -> Floats:
    """The usual grid of polar angle and azimuth, with the pole only once."""
    angles = np.radians(np.arange(0, 180, degrees))
    polar, azimuth = (a.ravel() for a in np.meshgrid(angles[1:], angles, indexing="ij"))
    normals = np.c_[np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    return np.vstack([[0.0, 0.0, 1.0], np.where(np.abs(normals) < 1e-15, 0, normals)])


def hexagons(normals: Floats, radius: float, turn: float) -> Floats:
    """(6, planes, 3): six planes round each, `radius` radians away."""
    u, v = (axis.T for axis in in_plane_axes(normals.T))
    angles = (turn + np.arange(6) * np.pi / 3)[:, None, None]
    return np.asarray(
        np.cos(radius) * normals + np.sin(radius) * (np.cos(angles) * u + np.sin(angles) * v)
    )


def refine(score: Score, normals: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Adds planes round the best of those given, ever closer."""
    for level, beam in enumerate(_BEAM):
        radius = np.radians(GRID_DEGREES) / 2 ** (level + 1)
        remaining, chosen = values.copy(), []
        for _ in range(beam):
            chosen.append(normals[remaining.argmax()])
            remaining[np.abs(normals @ chosen[-1]) > np.cos(1.5 * radius)] = -np.inf
        trials = hexagons(np.array(chosen), radius, level * np.pi / 6).reshape(-1, 3)
        normals, values = np.r_[normals, trials], np.r_[values, score(trials)]
    return normals, values


def climb_each(
    score: Score, normals: Floats, values: Floats, radius: float
) -> tuple[Floats, Floats]:
    """Moves each plane to the top of its own peak, which is within about `radius` radians."""
    for level in range(16):
        trials = np.r_[normals[None], hexagons(normals, radius * 0.7**level, level * np.pi / 6)]
        scores = np.r_[values[None], score(trials[1:].reshape(-1, 3)).reshape(6, -1)]
        normals, values = trials[scores.argmax(axis=0), np.arange(len(normals))], scores.max(axis=0)
    return normals, values
