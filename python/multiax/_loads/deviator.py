"""The deviatoric path, in five coordinates whose norm is √J2, and its prismatic hull."""

import numpy as np

from .. import _core
from .._base.numbers import Floats

_EMPTY_AXIS = 1e-3  # of the longest: a frame that may leave the path's subspace gives too much


def deviatoric_path(stress: Floats) -> Floats:
    """(..., 5), from (..., 6)."""
    xx, yy, zz = np.moveaxis(stress[..., :3], -1, 0)
    normal = np.stack([((xx - yy) + (xx - zz)) / 12**0.5, (yy - zz) / 2], axis=-1)
    return np.concatenate([normal, stress[..., 3:]], axis=-1)


def prismatic_hull(stress: Floats) -> Floats:
    """Jh of (points, steps, 6) stresses, from the principal axes of each path."""
    path = deviatoric_path(stress)
    path -= path.mean(axis=1, keepdims=True)
    size = np.maximum(np.abs(path).max(axis=(1, 2)), np.finfo(float).tiny)
    rows = path.swapaxes(1, 2) / size[:, None, None]
    rows = np.linalg.eigh(rows @ rows.swapaxes(1, 2))[1].swapaxes(1, 2)[:, ::-1] @ rows
    ranges = np.ptp(rows, axis=2)
    rows[ranges < _EMPTY_AXIS * ranges.max(axis=1, keepdims=True)] = 0
    return np.asarray(size * _core.prismatic_hulls(rows))
