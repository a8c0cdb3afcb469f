from typing import Any

import numpy as np

import multiax as mx

from ..._shared import Constants, F, Floats, T


class Findley(mx.PlaneCriterion):
    """E = max over planes of (τa + k σmax) / (t √(1 + k²))"""

    name = "findley"
    source = "Findley 1957, as given by Tikri et al. 2018"
    requires = (F, T)
    published_range = (mx.Ratio(T, F, low=0.5, high=1),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        k = (2 * t - f) / (2 * np.sqrt(t * (f - t)))
        return k, t * np.hypot(k, 1)

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        k, limit = constants
        return (plane.shear_amplitude + k * plane.normal_max) / limit
