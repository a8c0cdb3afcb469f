"""The fatigue criterion example."""

import multiax as mx


class Example(mx.PlaneCriterion):
    """E = max over planes of (τa + α Pmax) / t"""

    name = "example"
    source = "unpublished"
    requires = ("reversed_tension", "reversed_torsion")
    published_range = (mx.Ratio("reversed_torsion", "reversed_tension", low=0.5),)

    def calibrate(self, material):
        """Constants that give 1 in reversed tension and torsion. Strengths are arrays."""
        f, t = material.reversed_tension, material.reversed_torsion
        return 3 * (t / f - 0.5), t

    def indicator(self, plane, constants):
        """The usage on each plane, as an array (planes, points)."""
        alpha, t = constants
        return (plane.shear_amplitude + alpha * plane.invariants.hydrostatic_max) / t


@mx.hookimpl
def multiax_criteria():
    return [Example()]
