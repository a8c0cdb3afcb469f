from typing import Any

import multiax as mx

from ..._shared import ROOT3, S0, Constants, F, Floats, T


class KakunoKawada(mx.Criterion):
    """E = (Ja + B I1a + C I1m) / t"""

    name = "kakuno_kawada"
    source = "Kakuno and Kawada 1979, from secondary sources"
    requires = (F, T, S0)
    published_range = (
        mx.Ratio(F, T, high=ROOT3, closed="high"),
        mx.Ratio(S0, F, high=2, closed="high"),
    )
    doubts = ("It was written for proportional loads, which Ja extends.",)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return t / f - 1 / ROOT3, 2 * t / material.repeated_tension - t / f, t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        b, c, t = constants
        trace = 3 * (b * cycle.hydrostatic_amplitude + c * cycle.hydrostatic_mean)
        return (cycle.deviatoric_amplitude + trace) / t
