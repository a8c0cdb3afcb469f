import multiax as mx

from ..._shared import Constants, Floats
from .._mean_stress import WithMeanStressRule


class PlaneNormalStress(WithMeanStressRule, mx.PlaneCriterion):
    """E = max over planes of R(σa, σm) / f"""

    name = "plane_normal_stress"
    source = "common practice"
    doubts = ("It implies t = f, which suits cast iron and is unsafe for ductile metals in shear.",)

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        return self._usage(plane.normal_amplitude, plane.normal_mean, constants)
