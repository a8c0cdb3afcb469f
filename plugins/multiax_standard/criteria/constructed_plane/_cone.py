import numpy as np

from ..._shared import Floats

# Between two of these, a maximum can hide 1e-4 above both.
_AROUND = np.radians(np.arange(360))
_WEIGHTS = np.c_[np.ones(len(_AROUND)), np.cos(_AROUND), np.sin(_AROUND)]


def cone(axes: Floats, angle: Floats) -> Floats:
    """(360, 3, planes, points): the normals at this angle from (3, planes, points) axes."""
    away = np.moveaxis(np.eye(3)[np.abs(axes).argmin(axis=0)], -1, 0)
    u = np.cross(axes, away, axis=0)
    u /= np.linalg.norm(u, axis=0)
    frame = np.cos(angle) * axes, np.sin(angle) * u, np.sin(angle) * np.cross(axes, u, axis=0)
    return np.asarray(np.einsum("ai,i...->a...", _WEIGHTS, np.array(frame)))
