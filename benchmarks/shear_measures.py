"""Prints Findley's time with each shear amplitude, over that with the circle."""

import time
import warnings

import numpy as np

import multiax as mx
from workloads import CURVED, field

warnings.simplefilter("ignore", mx.MultiaxWarning)
rng = np.random.default_rng(0)


def harmonics(points, steps):
    turn = np.arange(steps) * 2 * np.pi / steps
    return np.c_[np.sin(turn), np.cos(turn), np.ones(steps)] @ (
        60 * rng.normal(size=(points, 3, 6))
    )


def seconds(stress, measure):
    criterion, start = (
        mx.criteria()["findley"].configure(shear_amplitude=measure),
        time.perf_counter(),
    )
    mx.assess(stress, CURVED, criterion, workers=1)
    return time.perf_counter() - start


LOADS = {
    "three frequencies, 64 steps": field(2048),
    "three frequencies, 360 steps": field(512, 360),
    "noise, 64 steps": 60 * rng.normal(size=(2048, 64, 6)),
    "one harmonic, 50 steps": harmonics(2048, 50),
    "one harmonic, 360 steps": harmonics(512, 360),
}
MEASURES = ("circle", "hull", "chord", "rms")
for name, stress in LOADS.items():
    circle, *others = np.min([[seconds(stress, m) for m in MEASURES] for _ in range(3)], axis=0)
    print(name, *(f"{m} {t / circle:.1f}" for m, t in zip(MEASURES[1:], others, strict=True)))
