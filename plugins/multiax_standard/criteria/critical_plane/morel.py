from typing import Any

import numpy as np

import multiax as mx

from ..._shared import Constants, F, Floats, T


class Morel(mx.Criterion):
    """E = (max over planes of Ta + α Pa) / (t - α Pm), and infinite from Pm = t / α on"""

    name = "morel"
    source = "Morel 1998, from secondary sources"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, high=2),)
    doubts = (
        "Its limit is that of papadopoulos_2001, and so are its safety factor and life. Morel's "
        "own life law has no published constants to check, and is not used.",
    )

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return 3 * (t / f - 0.5), t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        alpha, t = constants
        shear = cycle.maximum(lambda plane: plane.shear_amplitude_by("rms"))
        limit = t - alpha * cycle.hydrostatic_mean
        return np.where(limit > 0, (shear + alpha * cycle.hydrostatic_amplitude) / limit, np.inf)
