from typing import Any

import multiax as mx

from ..._shared import F, Floats, root
from .._strain import strain_amplitude


class SWT(mx.PlaneCriterion):
    """E = max over planes of √(σmax ea) / f"""

    name = "swt"
    source = "Smith, Watson and Topper 1970, from secondary sources"
    requires = (F,)
    doubts = (
        "This is the elastic form. It implies t = f / √(1 + ν), which is unsafe for ductile "
        "metals in torsion.",
        "Others judge it on the plane of largest strain amplitude.",
    )

    poisson = 0.3

    def calibrate(self, material: Any) -> Any:
        return material.reversed_tension

    def indicator(self, plane: mx.Planes, constants: Floats) -> Floats:
        return root(plane.normal_max * strain_amplitude(plane, self.poisson)) / constants
