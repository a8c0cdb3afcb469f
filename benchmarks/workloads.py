"""The loads and the material on which multiax's speed is stated."""

import numpy as np
from scipy.signal import lfilter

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
