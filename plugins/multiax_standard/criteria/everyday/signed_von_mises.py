import multiax as mx

from ..._shared import Constants, Floats, half_range, mid_range
from ..._signed import SIGNS, signed_von_mises
from .._mean_stress import WithMeanStressRule


class SignedVonMises(WithMeanStressRule):
    """E = R(a, m) / f, with the half range and the mid-range of ± √(3 J2(t))"""

    name = "signed_von_mises"
    source = "common practice"
    doubts = (
        "It is unsafe in shear, which has no sign: reversed torsion counts at half its amplitude, "
        "and at less still with a static tension.",
    )

    sign = "trace"
    """Or "principal", for the sign of the principal stress of largest size."""

    _choices = WithMeanStressRule._choices | {"sign": SIGNS}

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        signal = signed_von_mises(cycle, self.sign)
        return self._usage(half_range(signal), mid_range(signal), constants)
