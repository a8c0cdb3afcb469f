import multiax as mx

from .._shared import Floats


def strain_amplitude(plane: mx.Planes, poisson: float) -> Floats:
    """ea: half the range of (1 + ν) σ(t) - ν I1(t), the elastic strain times Young's modulus."""
    rise, fall = (
        plane.peak(normal=sign * (1 + poisson), hydrostatic=-3 * sign * poisson) for sign in (1, -1)
    )
    return (rise + fall) / 2
