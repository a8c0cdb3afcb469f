from typing import Any

import multiax as mx

from ..._shared import RESTATED, ROOT3, Constants, F, Floats, T


class MamiyaAraujo(mx.Criterion):
    """E = (Jh + B I1max) / t"""

    name = "mamiya_araujo"
    source = "Mamiya and Araújo 2002, and with Castro 2009"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, high=ROOT3),)
    doubts = (RESTATED, "Only loads of one frequency have a published check.")

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return t / f - 1 / ROOT3, t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        b, t = constants
        return (cycle.deviatoric_hull + b * 3 * cycle.hydrostatic_max) / t
