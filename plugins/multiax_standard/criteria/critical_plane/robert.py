from typing import Any

import multiax as mx

from ..._shared import S0, Constants, F, Floats, T
from .findley import Findley


class Robert(mx.PlaneCriterion):
    """E = max over planes and time of (τa(t) + α σa(t) + β σm) / θ

    Vidal et al. print β with + α, which misses 1 in repeated tension.
    """

    name = "robert"
    source = "Robert 1992, as given by Vidal et al. 1996"
    requires = (F, T, S0)
    published_range = (mx.Ratio(T, F, low=0.5, high=1), mx.Ratio(F, S0, low=0.5, high=1))

    def calibrate(self, material: Any) -> Constants:
        alpha, theta = Findley().calibrate(material)
        s0 = material.repeated_tension
        return alpha, 2 * theta / s0 - s0 / (8 * theta) - alpha, theta

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        alpha, beta, theta = constants
        return (plane.peak(shear=1, normal=alpha) + beta * plane.normal_mean) / theta
