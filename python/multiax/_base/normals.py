"""Checks on the plane normals that users pass."""

import numpy as np
from numpy.typing import ArrayLike

from .errors import MultiaxError
from .numbers import Floats, finite_array, first_true

MOST_PLANES = 100_000


def unit_normals(normals: ArrayLike, what: str) -> Floats:
    """Users' normals as (planes, 3) unit vectors."""
    array = np.atleast_2d(finite_array(normals, what))
    if array.ndim != 2 or array.shape[1] != 3 or not len(array):
        raise MultiaxError(f"{what} must have shape (planes, 3), not {np.shape(normals)}")
    if len(array) > MOST_PLANES:
        raise MultiaxError(f"{what} has {len(array):,} normals; the limit is {MOST_PLANES:,}")
    largest = np.abs(array).max(axis=1, keepdims=True)
    if not largest.all():
        raise MultiaxError(f"{what} has a zero vector at index {first_true(largest == 0)[0]}")
    return np.asarray(array / largest / np.linalg.norm(array / largest, axis=1, keepdims=True))
