"""The deviatoric path, in the five coordinates whose norm is √J2."""

import numpy as np

from .._shared import ROOT3, Floats

# A signal this much smaller than the largest is rounding, and would cut cycles at random.
NEGLIGIBLE = 1e-3


def deviators(history: Floats) -> Floats:
    """(5, steps)"""
    xx, yy, zz, xy, yz, xz = np.asarray(history).T
    return np.array([(2 * xx - yy - zz) / (2 * ROOT3), (yy - zz) / 2, xy, yz, xz])


def hydrostatic(history: Floats) -> Floats:
    return np.asarray(history[:, :3].mean(axis=1))


def has_constant_deviator(history: Floats) -> bool:
    floor = max(1e-6 * np.ptp(hydrostatic(history)), 1e-12 * np.abs(history).max())
    return bool(np.ptp(deviators(history), axis=1).max() <= floor)
