from typing import Any

import multiax as mx

from ..._shared import RESTATED, Constants, F, Floats, T, root


class GoughPollard(mx.Criterion):
    """E = √((Jh/t)² + (1 - k²/3) (I1a/f)²)

    For bending with torsion that is the ellipse quadrant of ductile metals, (S/f)² + (T/t)² = 1.
    """

    name = "gough_pollard"
    source = "Gough and Pollard 1935"
    requires = (F, T)
    developed_on = ("gough1951",)
    doubts = (RESTATED, "It ignores mean stresses.", "The form for any frame and load is ours.")

    def calibrate(self, material: Any) -> Constants:
        return material.reversed_tension, material.reversed_torsion

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        f, t = constants
        x = 3 * cycle.hydrostatic_amplitude / f
        return root((cycle.deviatoric_hull / t) ** 2 + (1 - (f / t) ** 2 / 3) * x**2)
