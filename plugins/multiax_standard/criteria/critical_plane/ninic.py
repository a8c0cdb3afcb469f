from typing import Any

import numpy as np

import multiax as mx

from ..._shared import Constants, F, Floats, T, positive_part, root


class Ninic(mx.PlaneCriterion):
    """E = max over planes of √(k² Ta² + b σmax²) / f"""

    name = "ninic"
    source = "Ninic 2006, from secondary sources"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, low=1, high=2, closed="low"),)
    developed_on = ("ninic2006",)
    doubts = (
        "It is far too severe on mean stress, for which it was not written.",
        "Ours are: Ta for a turning shear, b = 1 for k² < 2, and no compressive σmax.",
    )

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        k2 = (f / t) ** 2
        return k2, np.where(k2 < 2, 1, k2 - k2**2 / 4), f

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        k2, b, f = constants
        shear, normal = plane.shear_amplitude_by("rms"), positive_part(plane.normal_max)
        return root(k2 * shear**2 + b * normal**2) / f
