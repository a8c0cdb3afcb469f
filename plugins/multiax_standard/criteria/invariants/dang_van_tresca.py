from typing import Any

import numpy as np

import multiax as mx

from ..._shared import RESTATED, Constants, F, Floats, T


class DangVanTresca(mx.Criterion):
    """E = max over time of (τ(t) + α P(t)) / t

    τ(t) is the Tresca shear of the deviator about the centre of its smallest ball.
    """

    name = "dang_van_tresca"
    source = "Dang Van, Cailletaud, Flavenot, Le Douaron and Lieurade 1989"
    requires = (F, T)
    published_range = (mx.Ratio(T, F, low=0.5),)
    doubts = (RESTATED,)

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        return 3 * (t / f - 0.5), t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        alpha, t = constants
        principal = mx.Cycle(cycle.stress - cycle.mean_stress[:, None]).principal_stresses.T
        pressure = cycle.stress[..., :3].mean(axis=2).T
        return np.asarray(((principal[0] - principal[2]) / 2 + alpha * pressure).max(axis=0) / t)
