from typing import Any

import numpy as np

import multiax as mx

from ..._shared import S0, Constants, F, Floats, T


class PapugaPCR(mx.PlaneCriterion):
    """E = max over planes of √(a τa² + b (σa + σm t / s0)) / f"""

    name = "papuga_pcr"
    source = "Papuga 2008, from secondary sources"
    developed_on = ("vu2010",)
    requires = (F, T, S0)
    calibrated_on = (F, T)
    published_range = (mx.Ratio(F, T, low=1, high=2, closed="low"),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        k2 = (f / t) ** 2
        a = np.where(k2 < 4 / 3, (k2 + np.sqrt(k2**2 - k2)) / 2, (4 * k2 / (4 + k2)) ** 2)
        b = np.where(k2 < 4 / 3, f, 8 * f * k2 * (4 - k2) / (4 + k2) ** 2)
        return a, b, t / material.repeated_tension, f

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        a, b, mean_effect, f = constants
        normal = plane.normal_amplitude + mean_effect * plane.normal_mean
        return np.sqrt(np.maximum(a * plane.shear_amplitude**2 + b * normal, 0)) / f
