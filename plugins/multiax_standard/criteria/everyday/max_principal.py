import multiax as mx

from ..._shared import Constants, Floats, half_range, mid_range
from ..._signed import largest_principal
from .._mean_stress import WithMeanStressRule


class MaxPrincipal(WithMeanStressRule):
    """E = R(a, m) / f, with the half range and mid-range of the principal stress of largest size"""

    name = "max_principal"
    source = "common practice"
    doubts = (
        "It is unsafe in shear, which has no sign: reversed torsion counts at half its amplitude, "
        "and at less still with a static tension.",
    )

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        signal = largest_principal(cycle)
        return self._usage(half_range(signal), mid_range(signal), constants)
