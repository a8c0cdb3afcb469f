from typing import Any

import multiax as mx

from ..._shared import ROOT3, Constants, F, Floats, T


class Crossland(mx.Criterion):
    """E = (Ja + B I1max) / t"""

    name = "crossland"
    source = "Crossland, as given by Tikri et al. 2018"
    requires = (F, T)
    published_range = (mx.Ratio(T, F, low=1 / ROOT3),)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return t / f - 1 / ROOT3, t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        b, t = constants
        return (cycle.deviatoric_amplitude + b * 3 * cycle.hydrostatic_max) / t
