"""Lines of loads that are just at the fatigue strength."""

import numpy as np

from .._base.errors import MultiaxError, muted
from .._base.numbers import Floats
from .._loads.harmonic import Wave, harmonic
from .._materials.curves import SNCurve
from .._materials.material import Material
from .._plugins.calibration import Calibration
from .._plugins.criterion import Criterion
from .assess import assess


def haigh_line(
    material: Material, criterion: Criterion, cycles: float | None, reach: float
) -> tuple[Floats, Floats]:
    """Means, up to `reach` at least, and the amplitudes that they allow in tension."""
    size = _tension_strength(material, cycles)
    means = np.linspace(-0.5 * size, max(material.tensile_strength or 2 * size, reach), 41)
    loads = [harmonic(xx=Wave(size, mean), samples=4) for mean in means]
    factors = _safety_factors(loads, material, criterion, cycles, hold_mean=True)
    amplitudes = size * factors
    # Beyond Rm the part breaks at once, whatever the formula says.
    spare = (material.tensile_strength or np.inf) - np.abs(means) - amplitudes
    inside = np.flatnonzero(spare >= 0)
    if not len(inside):
        raise MultiaxError(f"by {criterion}, the limits of {material} all lie beyond its Rm")
    line = np.c_[means, amplitudes]
    kept = line[inside[0] : inside[-1] + 1]
    if (last := inside[-1]) + 1 < len(line) and np.isfinite(spare[last + 1]):
        share = spare[last] / (spare[last] - spare[last + 1])
        kept = np.r_[kept, [line[last] + share * (line[last + 1] - line[last])]]
    return kept[:, 0], kept[:, 1]


def tension_torsion_line(
    material: Material, criterion: Criterion, cycles: float | None, phase: float
) -> tuple[Floats, Floats]:
    """The amplitudes of reversed tension and torsion."""
    angles = np.radians(np.linspace(0, 90, 31))
    sigma, tau = _tension_strength(material, cycles) * np.array([np.cos(angles), np.sin(angles)])
    loads = [
        harmonic(xx=s, xy=Wave(t, phase=phase), samples=72) for s, t in zip(sigma, tau, strict=True)
    ]
    factors = _safety_factors(loads, material, criterion, cycles, hold_mean=False)
    return sigma * factors, tau * factors


def _safety_factors(
    loads: list[Floats],
    material: Material,
    criterion: Criterion,
    cycles: float | None,
    hold_mean: bool,
) -> Floats:
    """The loads are only directions to scale, so no warning is about them."""
    calibration = Calibration(criterion, material)
    calibration.warn_of_departure(calibration.read_at(cycles))
    with muted():
        result = assess(loads, material, criterion, cycles=cycles, hold_mean=hold_mean)
    return np.asarray(result.safety_factor)


def _tension_strength(material: Material, cycles: float | None) -> float:
    """The scale of the loads."""
    strength = material.reversed_tension or material.reversed_torsion
    if strength is None:
        raise MultiaxError(f"{material} has no reversed strength to draw")
    return float(strength(cycles or 1e6) if isinstance(strength, SNCurve) else strength)
