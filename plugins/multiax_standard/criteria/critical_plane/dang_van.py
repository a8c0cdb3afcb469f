from typing import Any

import multiax as mx

from ..._shared import Constants, F, Floats, T


class DangVan(mx.PlaneCriterion):
    """E = max over planes and time of (τa(t) + α P(t)) / t"""

    name = "dang_van"
    source = "Dang Van, as given by Tikri et al. 2018"
    requires = (F, T)
    published_range = (mx.Ratio(T, F, low=0.5),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return 3 * (t / f - 0.5), t

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        alpha, t = constants
        return plane.peak(shear=1, hydrostatic=alpha) / t
