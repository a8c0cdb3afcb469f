import multiax as mx

from ..._shared import Constants, F, Floats, T, root
from .gough_pollard import GoughPollard


class GoughPollardArc(GoughPollard):
    """E = b + √(b² + (Jh/t)² + (k - 1 - k²/3) x²), with x = I1a/f and b = (2 - k) x / 2

    For bending with torsion that is the ellipse arc of brittle metals and notches,
    (T/t)² + (k - 1) (S/f)² + (2 - k) S/f = 1.
    """

    name = "gough_pollard_arc"
    source = "Gough, Pollard and Clenshaw 1951"
    published_range = (mx.Ratio(F, T, high=2, closed="high"),)

    def evaluate(self, cycle: mx.Cycle, constants: Constants) -> Floats:
        f, t = constants
        k, x = f / t, 3 * cycle.hydrostatic_amplitude / f
        b = (2 - k) * x / 2
        return b + root(b**2 + (cycle.deviatoric_hull / t) ** 2 + (k - 1 - k**2 / 3) * x**2)
