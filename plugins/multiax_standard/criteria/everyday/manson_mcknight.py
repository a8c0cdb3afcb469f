import numpy as np

import multiax as mx

from ..._shared import ROOT3, Constants, Floats
from ..._signed import with_sign
from .._mean_stress import WithMeanStressRule


class MansonMcKnight(WithMeanStressRule):
    """E = R(√3 Jh, ± √3 Jm) / f, with the sign of I1m"""

    name = "manson_mcknight"
    source = "Manson and McKnight, as in NASALIFE"
    doubts = (
        "It is usually written on the components' ranges. Our form holds in any frame, and is the "
        "same for one harmonic unless two normal stresses are in opposition.",
    )

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        size = np.abs(cycle.principal_stresses).max(axis=(1, 2))
        mean = with_sign(ROOT3 * cycle.deviatoric_mean, 3 * cycle.hydrostatic_mean, size)
        return self._usage(ROOT3 * cycle.deviatoric_hull, mean, constants)
