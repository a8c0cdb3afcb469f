from typing import Any

import multiax as mx

from .._shared import Floats


class NormalAndShear(mx.PlaneCountingVariable):
    """On each plane σ(t), the shear along its main direction, and the shear across that.

    Together they are the whole stress on the plane, so no reversal there escapes all three.
    """

    name = "normal_and_shear"
    source = "multiax"
    loses_no_cycle = True

    def signal(self, plane: mx.Planes, constants: Any) -> list[Floats]:
        return [plane.normal_history, *plane.principal_shear_history]
