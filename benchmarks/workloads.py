"""The loads and the material on which multiax's speed is stated."""

from dataclasses import replace

import numpy as np
from scipy.signal import lfilter
from scipy.spatial.transform import Rotation

import multiax as mx

CURVED = mx.Material(
    "curved",
    reversed_tension=mx.Basquin(419, at=1e5, slope=9, knee=1e7),
    reversed_torsion=mx.Basquin(270, at=1e5, slope=10, knee=1e7),
    repeated_tension=mx.Basquin(680, at=1e5, slope=9.5, knee=1e7),
    repeated_torsion=mx.Basquin(500, at=1e5, slope=10, knee=1e7),
    tensile_strength=1400,
)


def unit_cases(points, steps=64, seed=0):
    """Unit stresses (points, 3, 6) and three channels (steps, 3) at different frequencies."""
    w = np.arange(steps) * 2 * np.pi / steps
    channels = np.c_[np.sin(w), 0.3 + np.sin(2 * w + 1), np.cos(3 * w)]
    return 60 * np.random.default_rng(seed).normal(size=(points, 3, 6)), channels


def field(points, steps=64, seed=0):
    """A non-proportional stress cycle at every point: (points, steps, 6)."""
    unit, channels = unit_cases(points, steps, seed)
    return channels @ unit


def random_history(samples, seed=0):
    """Three band-limited random channels on top of a static stress: (samples, 6)."""
    rng = np.random.default_rng(seed)
    x = lfilter([1], [1, -1.4, 0.65], rng.normal(size=(samples + 50, 3)), axis=0)[50:]
    return (x / x.std(0)) @ (48 * rng.normal(size=(3, 6))) + 20 * rng.normal(size=6)


def random_channels(samples, count=3, seed=0):
    """Band-limited random load channels of unit deviation: (samples, count)."""
    noise = np.random.default_rng(seed).normal(size=(samples + 50, count))
    x = lfilter([1], [1, -1.4, 0.65], noise, axis=0)[50:]
    return x / x.std(0)


def plate(points, seed=0):
    """Unit stresses (points, 3, 6) round a hole in a wide plate, by Kirsch's solution.

    The cases are far-field xx, yy and xy. Points crowd towards the hole, as a mesh's nodes do.
    """
    rng = np.random.default_rng(seed)
    q, angle = 100.0 ** -rng.random(points), rng.uniform(0, 2 * np.pi, points)

    def tension(direction):
        c, s = np.cos(2 * (angle - direction)), np.sin(2 * (angle - direction))
        radial = (1 - q + (1 - 4 * q + 3 * q * q) * c) / 2
        hoop = (1 + q - (1 + 3 * q * q) * c) / 2
        shear = -(1 + 2 * q - 3 * q * q) * s / 2
        mean, half = (radial + hoop) / 2, (radial - hoop) / 2
        along = half * np.cos(2 * angle) - shear * np.sin(2 * angle)
        across = half * np.sin(2 * angle) + shear * np.cos(2 * angle)
        return np.c_[mean + along, mean - along, 0 * q, across, 0 * q, 0 * q]

    xy = tension(np.pi / 4) - tension(-np.pi / 4)
    return np.stack([42 * tension(0), 24 * tension(np.pi / 2), 20 * xy], axis=1)


def road(samples, count=24, seed=0):
    """Correlated channels of unit deviation, from slow, fast and bursting sources."""
    rng = np.random.default_rng(seed)

    def band(columns, pole, angle):
        noise = rng.normal(size=(samples + 2000, columns))
        x = lfilter([1], [1, -2 * pole * np.cos(angle), pole**2], noise, axis=0)[2000:]
        return x / x.std(0)

    roughness = np.exp(0.35 * band(1, 0.999, 0.001))
    sources = np.c_[
        band(4, 0.97, 0.25) * roughness, band(4, 0.995, 0.02), band(4, 0.85, 0.8) * roughness / 2
    ]
    x = sources @ rng.normal(size=(12, count)) + 0.3 * band(count, 0.85, 0.6)
    return x / x.std(0)


def body(points, count=24, seed=0, holes=50):
    """Unit stresses (points, count, 6) round many holes, each loaded by its own mix of channels."""
    rng = np.random.default_rng(seed)
    far = rng.normal(size=(holes, count, 3)) * rng.lognormal(0, 1, size=(holes, count, 1))
    far *= rng.lognormal(0, 0.3, size=(holes, 1, 1)) / np.sqrt(
        (far**2).sum((1, 2), keepdims=True) / 3
    )
    return 0.35 * far[rng.integers(holes, size=points)] @ plate(points, seed)


def solid(points, seed=0):
    """The plate with stress out of its plane too, and each point in axes of its own."""
    rng = np.random.default_rng(seed + 1)
    unit = plate(points, seed) + 4 * rng.normal(size=(points, 3, 6))
    turns = Rotation.from_quat(rng.normal(size=(points, 4))).as_matrix()[:, None]
    tensors = turns @ unit[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turns.swapaxes(2, 3)
    return tensors[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]


def with_haibach(material):
    curves = {name: c for name, c in vars(material).items() if isinstance(c, mx.Basquin)}
    return replace(
        material, **{n: replace(c, slope_after_knee=2 * c.slope - 1) for n, c in curves.items()}
    )


class Elliptic(mx.PlaneCriterion):
    """A third party's nonlinear criterion: √((τa / t)² + (σmax / s)²) on the worst plane."""

    name = "elliptic"
    requires = ("reversed_tension", "reversed_torsion")

    def calibrate(self, material):
        f, t = material.reversed_tension, material.reversed_torsion
        return t, f / (2 * np.sqrt(np.maximum(1 - (f / (2 * t)) ** 2, 0.01)))

    def indicator(self, plane, constants):
        t, s = constants
        return np.sqrt((plane.shear_amplitude / t) ** 2 + (plane.normal_max.clip(0) / s) ** 2)


def without_knee(material):
    curves = {name: c for name, c in vars(material).items() if isinstance(c, mx.Basquin)}
    return replace(material, **{name: replace(c, knee=None) for name, c in curves.items()})
