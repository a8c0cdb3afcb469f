"""Turns stress from one set of axes to another."""

import numpy as np

from .._base.numbers import Floats
from .._loads.stress import COLUMNS, ROWS, as_tensors


def to_global(stress: Floats, axes: Floats) -> Floats:
    """(..., 6), from stress in the axes that are the columns of (..., 3, 3)."""
    return np.asarray((axes @ as_tensors(stress) @ axes.swapaxes(-1, -2))[..., ROWS, COLUMNS])


def nearest_rotation(matrices: Floats) -> Floats:
    """The rotation of each one's polar decomposition; none for one that is not known."""
    is_known = np.isfinite(matrices).all(axis=(-1, -2), keepdims=True)
    left, _, right = np.linalg.svd(np.where(is_known, matrices, np.eye(3)))
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]
    return np.asarray(left @ right)


def degrees_turned(rotations: Floats) -> Floats:
    cosines = (np.trace(rotations, axis1=-2, axis2=-1) - 1) / 2
    return np.asarray(np.degrees(np.arccos(np.clip(cosines, -1, 1))))
