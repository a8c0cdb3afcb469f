from typing import Any

import numpy as np

import multiax as mx

from ..._shared import ROOT3, S0, Constants, F, Floats, T


class Fogue(mx.Criterion):
    """E = √⟨(a τa + b σa + d σm)²⟩ / f, where ⟨·⟩ is the mean over all planes

    Tikri et al. 2018 print f/t for f/s0 in d.
    """

    name = "fogue"
    source = "Fogue 1987, as given by Vidal et al. 1996"
    requires = (F, T, S0)
    published_range = (
        mx.Ratio(T, F, low=1 / ROOT3, high=ROOT3 / 2),
        mx.Ratio(F, S0, low=0.5, high=1),
    )

    def calibrate(self, material: Any) -> Constants:
        f, t, s0 = material.reversed_tension, material.reversed_torsion, material.repeated_tension
        # Outside its range of r the closed form stays finite, but a or b has the wrong sign.
        r = np.where(np.abs((f / t) ** 2 - 13 / 6) < 5 / 6 + 1e-9, (f / t) ** 2, np.nan)
        b = np.sqrt((15 - 3 * np.sqrt(25 - 8 * (r - 3) ** 2)) / 2)
        a = np.sqrt(np.maximum(12 * r - 21 + b**2, 0) / 2)
        q = 3 * b + 2 * a
        return a, b, (np.sqrt(q**2 + 45 * (4 * (f / s0) ** 2 - 1)) - q) / 3, f

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        a, b, d, f = constants

        def indicator(plane: mx.Planes) -> Floats:
            return a * plane.shear_amplitude + b * plane.normal_amplitude + d * plane.normal_mean

        return np.sqrt(cycle.mean(lambda plane: indicator(plane) ** 2)) / f
