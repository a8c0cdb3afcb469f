from typing import Any

import numpy as np

import multiax as mx

from ..._shared import ROOT3, Constants, F, Floats, T, positive_part, root
from ._cone import cone


class LiuMahadevan(mx.Criterion):
    """E = √((σa (1 + η σm / f) / f)² + (τa / t)² + h (Pa / f)²) / β

    The plane is the worst at the angle α to that of largest σa.
    """

    name = "liu_mahadevan"
    source = "Liu and Mahadevan 2005, from secondary sources"
    requires = (F, T)
    published_range = (mx.Ratio(F, T, high=2, closed="high"),)
    doubts = (
        "The mean errors in the paper's figures are not reproduced: the worst is 8 points off.",
        "The paper turns the plane in two dimensions; the cone is a later reading.",
    )

    def calibrate(self, material: Any) -> Constants:
        f, t = material.reversed_tension, material.reversed_torsion
        k, s = f / t, t / f
        a, c = 5 - k**2 - 4 * s**2, k**2 - 3
        cosine = np.where(s > 1, 1, np.clip(-c / (1 + np.sqrt(1 - a * c)), -1, 1))  # of 2 α
        beta = np.sqrt(s**2 * cosine**2 + 1 - cosine**2)
        eta = np.where(s > 1, 1, 0.75 + (ROOT3 - k) / (4 * (ROOT3 - 1)))
        alpha = np.where(s >= 0.5, np.arccos(cosine) / 2, np.nan)
        return alpha, beta, eta, 9 * positive_part(s**2 - 1), f, t

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        alpha, beta, eta, h, f, t = constants
        pressure = h * (cycle.hydrostatic_amplitude / f) ** 2

        def usage(plane: mx.Planes) -> Floats:
            normal = plane.normal_amplitude * positive_part(1 + eta * plane.normal_mean / f)
            return root((normal / f) ** 2 + (plane.shear_amplitude / t) ** 2 + pressure) / beta

        axes = cycle.best_planes(lambda plane: plane.normal_amplitude)
        return cycle.on_planes(np.concatenate(cone(axes, alpha), axis=1), usage)
