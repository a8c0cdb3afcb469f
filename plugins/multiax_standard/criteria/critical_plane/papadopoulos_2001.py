from typing import Any

import multiax as mx

from ..._shared import Constants, F, Floats, T


class Papadopoulos2001(mx.PlaneCriterion):
    """E = (max over planes of Ta + α Pmax) / t"""

    name = "papadopoulos_2001"
    source = "Papadopoulos 2001, from secondary sources"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, high=2),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return 3 * (t / f - 0.5), t

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        alpha, t = constants
        return (plane.shear_amplitude_by("rms") + alpha * plane.invariants.hydrostatic_max) / t
