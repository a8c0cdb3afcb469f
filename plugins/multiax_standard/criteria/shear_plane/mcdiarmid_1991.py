from typing import Any

import multiax as mx

from ..._shared import RM, Constants, Floats, T


class McDiarmid1991(mx.ShearPlaneCriterion):
    """E = τa / t + σmax / (2 Rm) on the plane of largest τa"""

    name = "mcdiarmid_1991"
    source = "McDiarmid 1991, from secondary sources"
    requires = (T, RM)
    calibrated_on = (T,)
    doubts = (
        "t is the strength for cracks that run along the surface, his case A.",
        "It was published for σmax from 0 to Rm, and is not calibrated on tension.",
    )

    def calibrate(self, material: Any) -> Constants:
        return material.reversed_torsion, material.tensile_strength

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        t, rm = constants
        return plane.shear_amplitude / t + plane.normal_max / (2 * rm)
