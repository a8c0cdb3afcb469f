from typing import Any

import multiax as mx

from ..._shared import RM, Constants, F, Floats


class Marin(mx.Criterion):
    """E = 3 (Ja / f)² + 3 (Jm / Rm)²"""

    name = "marin"
    source = "Marin 1956, as given by Tikri et al. 2018"
    requires = (F, RM)

    def calibrate(self, material: Any) -> Constants:
        return material.reversed_tension, material.tensile_strength

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        f, rm = constants
        return 3 * (cycle.deviatoric_amplitude / f) ** 2 + 3 * (cycle.deviatoric_mean / rm) ** 2
