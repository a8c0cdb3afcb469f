from typing import Any

import multiax as mx

from ..._shared import ROOT3, S0, Constants, F, Floats


class Kinasoshvili(mx.Criterion):
    """E = √3 Ja / f + √3 Jm (2f - s0) / (f s0)

    Tikri et al. drop the 2 and the √3 from the mean term, and then miss 1 in repeated tension.
    """

    name = "kinasoshvili"
    source = "Kinasoshvili, as given by Tikri et al. 2018"
    requires = (F, S0)

    def calibrate(self, material: Any) -> Constants:
        f, s0 = material.reversed_tension, material.repeated_tension
        return (2 * f - s0) / s0, f

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        mean_effect, f = constants
        return ROOT3 * (cycle.deviatoric_amplitude + mean_effect * cycle.deviatoric_mean) / f
