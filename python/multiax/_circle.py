"""The smallest circle round points in a plane."""

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import MultiaxError
from ._numbers import Floats, finite_array
from ._parallel import instruction_set


def enclosing_circle(points: ArrayLike) -> tuple[Floats, float]:
    """The centre and radius of the smallest circle that holds all the (n, 2) points."""
    array = finite_array(points, "points")
    if array.size == 0:
        raise MultiaxError("points is empty: a circle needs at least one")
    if array.ndim != 2 or array.shape[1] != 2:
        raise MultiaxError(f"points must have shape (n, 2), not {array.shape}")
    instruction_set()
    # The points become the shear path on the plane z, so that this is the kernel that criteria use.
    stress = np.zeros((len(array), 6))
    stress[:, [5, 4]] = array - array[0]
    x, y, radius = _core.shear_circle(_core.Paths(stress, np.array([0, len(array)])))
    return array[0] + (x, y), float(radius)
