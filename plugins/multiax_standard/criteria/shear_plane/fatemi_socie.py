from typing import Any

import multiax as mx

from ..._shared import Constants, F, Floats, T, positive_part


class FatemiSocie(mx.ShearPlaneCriterion):
    """E = τa (1 + c σmax) / t on the plane of largest τa"""

    name = "fatemi_socie"
    source = "Fatemi and Socie 1988, from secondary sources"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, high=2, closed="high"),)
    doubts = ("This is the elastic form of a strain criterion. We derived c from f and t.",)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return (4 * t - 2 * f) / f**2, t

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        c, t = constants
        return plane.shear_amplitude * positive_part(1 + c * plane.normal_max) / t
