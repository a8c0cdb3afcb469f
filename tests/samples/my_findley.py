import numpy as np

import multiax as mx


class MyFindley(mx.PlaneCriterion):
    name = "my_findley"
    requires = ("reversed_tension", "reversed_torsion")

    def calibrate(self, material):
        f, t = material.reversed_tension, material.reversed_torsion
        k = (2 * t - f) / (2 * np.sqrt(t * (f - t)))
        return k, t * np.hypot(k, 1)

    def indicator(self, plane, constants):
        k, limit = constants
        return (plane.shear_amplitude + k * plane.normal_max) / limit


@mx.hookimpl
def multiax_criteria():
    return [MyFindley()]
