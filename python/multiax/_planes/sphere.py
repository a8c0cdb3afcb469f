"""Geometry of planes, each given by a unit normal of either sign."""

from functools import cache

import numpy as np

from .._base.numbers import Floats, Ints

RINGS = 18  # of the quadrature that makes a mean over planes exact to 1e-4
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def in_plane_axes(normals: Floats) -> tuple[Floats, Floats]:
    """Two perpendicular unit vectors in each plane; all arrays are (3, ...)."""
    x, y, z = normals
    pole = np.where(z < 0, -1.0, 1.0)
    a, b = x / (1 + pole * z), y / (1 + pole * z)
    return np.array([1 - a * x, -a * y, -pole * x]), np.array([-b * x, 1 - b * y, -pole * y])


def traction_weights(normals: Floats, directions: Floats) -> Floats:
    """(..., 6) weights that give the stress on (3, ...) planes along (3, ...) directions."""
    (nx, ny, nz), (x, y, z) = normals, directions
    weights = np.empty((*np.broadcast(nx, x).shape, 6))
    for i, part in enumerate(
        (nx * x, ny * y, nz * z, nx * y + ny * x, ny * z + nz * y, nx * z + nz * x)
    ):
        weights[..., i] = part
    return weights


def oriented(normals: Floats) -> Floats:
    """(..., 3) normals, each signed so that its first large component is positive."""
    leading = (np.abs(normals) > 0.5).argmax(axis=-1)[..., None]
    return np.where(np.take_along_axis(normals, leading, -1) < 0, -normals, normals) + 0.0


def spiral(count: int) -> Floats:
    """(count, 3) normals spread evenly over all planes."""
    z = (np.arange(count) + 0.5) / count
    return _on_latitudes(z, _GOLDEN_ANGLE * np.arange(count))


@cache
def quadrature(rings: int = RINGS) -> tuple[Floats, Floats]:
    """Normals and weights for the mean over all planes.

    Gauss latitudes make it exact for the polynomials that proportional loads give. Staggering and
    tilting the rings keeps them off the creases that loads along the axes put in a formula.
    """
    z, ring_weights = (part[rings:] for part in np.polynomial.legendre.leggauss(2 * rings))
    sizes = np.round(4 * rings * np.sqrt(1 - z**2)).astype(int) + 8 | 1
    angles = [i * _GOLDEN_ANGLE + 2 * np.pi * np.arange(n) / n for i, n in enumerate(sizes)]
    tilt = np.array([0.37, 0.59, 0.72]) / np.linalg.norm([0.37, 0.59, 0.72])
    normals = _on_latitudes(np.repeat(z, sizes), np.concatenate(angles))
    return normals @ np.array([*in_plane_axes(tilt), tilt]), np.repeat(ring_weights / sizes, sizes)


def _on_latitudes(z: Floats, angles: Floats) -> Floats:
    radius = np.sqrt(1 - z**2)
    return np.stack([radius * np.cos(angles), radius * np.sin(angles), z], axis=-1)


def close_pairs(normals: Floats, angle: float) -> Ints:
    """(pairs, 2): the planes within `angle` radians of each other; a pair may come twice."""
    from scipy.spatial import KDTree

    tree = KDTree(np.r_[normals, -normals])
    return np.asarray(tree.query_pairs(2 * np.sin(angle / 2), output_type="ndarray") % len(normals))


def thin(normals: Floats, values: Floats, angle: float) -> Ints:
    """Indices of planes at least `angle` radians apart, the highest values first."""
    order = np.argsort(-values, kind="stable")
    kept = []
    while len(order):
        kept.append(order[0])
        order = order[np.abs(normals[order] @ normals[order[0]]) < np.cos(angle)]
    return np.array(kept, dtype=np.int64)
