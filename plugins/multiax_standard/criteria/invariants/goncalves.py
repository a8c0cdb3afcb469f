from typing import Any

import numpy as np

import multiax as mx

from ..._shared import ROOT3, Constants, F, Floats, T


class Goncalves(mx.Criterion):
    """E = (Jh + c σ1max) / (t (1 + c))"""

    name = "goncalves"
    source = "Gonçalves, Araújo and Mamiya 2005, from secondary sources"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, low=1.3, high=ROOT3, closed="low"),)
    developed_on = ("vu2010",)
    doubts = (
        "The paper's tables take the peaks of bending and torsion to coincide. We follow its "
        "equation, which out of phase gives up to 13 points less.",
    )

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        c = (t - f / ROOT3) / np.where(f > t, f - t, np.nan)
        return c, t * (1 + c)

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        c, limit = constants
        largest: Floats = cycle.principal_stresses[..., 0].max(axis=1)
        return (cycle.deviatoric_hull + c * largest) / limit
