from typing import Any

import multiax as mx

from ..._shared import Constants, F, Floats, T


class Matake(mx.ShearPlaneCriterion):
    """E = (τa + α σmax) / t on the plane of largest τa

    Tikri et al. give it Findley's constants, with which it misses 1 on its calibration loads.
    """

    name = "matake"
    source = "Matake, as given by Tikri et al. 2018"
    requires = (F, T)
    published_range = (mx.Ratio(T, F, low=0.5),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return 2 * t / f - 1, t

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        alpha, t = constants
        return (plane.shear_amplitude + alpha * plane.normal_max) / t
