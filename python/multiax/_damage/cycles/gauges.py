"""The directions along which a cycle is measured before any criterion has seen it.

cpp/counting/representatives.hpp makes a rough size of four such gauges.
"""

import numpy as np

from ..._base.numbers import Floats
from ..._loads.deviator import deviatoric_path
from ..._planes.sphere import traction_weights

_TRACE = np.array([1.0, 1, 1, 0, 0, 0])
# The five coordinates of the deviator, and the pressure at about the weight that criteria give it.
_COORDINATES = np.vstack([deviatoric_path(np.eye(6)).T, _TRACE / 6])
_NORMAL_STRESS_WEIGHT = 0.4  # against the shear on the same plane


def main_axes(covariance: Floats) -> Floats:
    """(..., 6, 6): weights on the components, along which the stress varies most, first to last."""
    _, axes = np.linalg.eigh(_COORDINATES @ covariance @ _COORDINATES.T)
    return np.asarray(axes.swapaxes(-1, -2)[..., ::-1, :] @ _COORDINATES)


def tensor_gauges(axes: Floats) -> Floats:
    """(..., 4, 6). Under uniaxial stress the mean is in the same unit as the amplitude."""
    mean = np.broadcast_to(_TRACE / 3**0.5, (*axes.shape[:-2], 1, 6))
    return np.concatenate([axes[..., :3, :], mean], axis=-2)


def plane_gauges(normals: Floats, shear_axes: tuple[Floats, Floats]) -> Floats:
    """(planes, 4, 6), from normals and two directions in each plane, all (3, planes)."""
    normal, along, across = (traction_weights(normals, axis) for axis in (normals, *shear_axes))
    return np.stack([along, across, _NORMAL_STRESS_WEIGHT * normal, normal], axis=1)
