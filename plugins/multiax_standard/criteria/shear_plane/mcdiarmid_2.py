from typing import Any

import numpy as np

import multiax as mx

from ..._shared import RM, Constants, F, Floats, T
from .mcdiarmid_1 import McDiarmid1


class McDiarmid2(mx.ShearPlaneCriterion):
    """E = (τa / √(1 - 2 σm / Rm) + B σa^1.5) / t on the plane of largest τa

    It needs σm < Rm / 2, which Tikri et al. print reversed. Beyond that the usage is infinite.
    """

    name = "mcdiarmid_2"
    source = "McDiarmid 1974, as given by Tikri et al. 2018"
    requires = (F, T, RM)
    published_range = (mx.Ratio(T, F, low=0.5),)
    calibrated_on = (F, T)

    def calibrate(self, material: Any) -> Constants:
        return *McDiarmid1().calibrate(material), material.tensile_strength

    def indicator(self, plane: mx.Planes, constants: Constants) -> Floats:
        b, t, rm = constants
        room = 1 - 2 * plane.normal_mean / rm
        usage = (plane.shear_amplitude / np.sqrt(room) + b * plane.normal_amplitude**1.5) / t
        return np.where(room > 1e-12, usage, np.inf)  # the limit itself must not hang on round-off
