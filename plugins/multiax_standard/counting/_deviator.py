"""The deviatoric path, in the five coordinates whose norm is √J2."""

import numpy as np

from .._shared import ROOT3, Floats

# A signal this much smaller than the largest is noise, and would cut cycles at random.
NEGLIGIBLE = 1e-2


def deviators(history: Floats) -> Floats:
    """(5, steps)"""
    xx, yy, zz, xy, yz, xz = np.asarray(history).T
    return np.array([(2 * xx - yy - zz) / (2 * ROOT3), (yy - zz) / 2, xy, yz, xz])


def hydrostatic(history: Floats) -> Floats:
    return np.asarray(history[:, :3].mean(axis=1))


def leading_hydrostatic(history: Floats) -> list[Floats]:
    """P as one more signal, where it swings so much more that the deviator may miss its cycles."""
    pressure = hydrostatic(history)
    return [pressure] * bool(np.ptp(pressure) > 2 * np.ptp(deviators(history), axis=1).max())


def has_constant_deviator(history: Floats) -> bool:
    floor = max(1e-6 * np.ptp(hydrostatic(history)), 1e-12 * np.abs(history).max())
    return bool(np.ptp(deviators(history), axis=1).max() <= floor)
