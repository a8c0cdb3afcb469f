from typing import Any

import multiax as mx

from ..._shared import ROOT3, S0, Constants, Floats, T


class Sines(mx.Criterion):
    """E = (Ja + α I1m) / t"""

    name = "sines"
    source = "Sines, as given by Tikri et al. 2018"
    requires = (T, S0)
    published_range = (mx.Ratio(T, S0, low=1 / (2 * ROOT3)),)

    def calibrate(self, material: Any) -> Constants:
        t, s0 = material.reversed_torsion, material.repeated_tension
        return 2 * t / s0 - 1 / ROOT3, t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        alpha, t = constants
        return (cycle.deviatoric_amplitude + alpha * 3 * cycle.hydrostatic_mean) / t
