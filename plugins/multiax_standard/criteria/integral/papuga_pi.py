from typing import Any

import multiax as mx

from ..._shared import ROOT3, Constants, F, Floats, T, positive_part, root


class PapugaPI(mx.Criterion):
    """E = √⟨2.5 k² τa² + f (3 - k²) (σa + k σm)⟩ / f, where σm counts only in tension"""

    name = "papuga_pi"
    source = "Papuga and Růžička 2008, from secondary sources"
    requires = (F, T)
    calibrated_on = (F,)
    published_range = (mx.Ratio(F, T, low=1, high=ROOT3, closed="both"),)
    developed_on = ("vu2010",)
    doubts = (
        "Reversed torsion gives over 1, such as 1.12 for k = 1.47, as in the published values.",
        "A compressive mean earns no credit: only that reading reproduces them.",
    )

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return f / t, f

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        k, f = constants

        def on_plane(plane: mx.Planes) -> Floats:
            normal = plane.normal_amplitude + k * positive_part(plane.normal_mean)
            return 2.5 * k**2 * plane.shear_amplitude**2 + f * (3 - k**2) * normal

        return root(cycle.mean(on_plane)) / f
