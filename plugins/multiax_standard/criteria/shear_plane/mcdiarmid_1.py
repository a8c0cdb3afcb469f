from typing import Any

import multiax as mx

from ..._shared import Constants, F, Floats, T


class McDiarmid1(mx.ShearPlaneCriterion):
    """E = (τa + B σa^1.5) / t on the plane of largest τa"""

    name = "mcdiarmid_1"
    source = "McDiarmid 1973, as given by Tikri et al. 2018"
    requires = (F, T)
    published_range = (mx.Ratio(T, F, low=0.5),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return (t - f / 2) / (f / 2) ** 1.5, t

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        b, t = constants
        return (plane.shear_amplitude + b * plane.normal_amplitude**1.5) / t
