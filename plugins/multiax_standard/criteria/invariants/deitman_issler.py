from typing import Any

import multiax as mx

from ..._shared import RM, Constants, F, Floats


class DeitmanIssler(mx.Criterion):
    """E = 3 (Ja / f)² + I1m / Rm"""

    name = "deitman_issler"
    source = "Deitman and Issler 1974, as given by Tikri et al. 2018"
    requires = (F, RM)

    def calibrate(self, material: Any) -> Constants:
        return material.reversed_tension, material.tensile_strength

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        f, rm = constants
        return 3 * (cycle.deviatoric_amplitude / f) ** 2 + 3 * cycle.hydrostatic_mean / rm
