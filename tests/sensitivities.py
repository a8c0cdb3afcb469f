"""Seeded histories, and the changes to them that damage should not mind."""

import numpy as np

import multiax as mx
from support import CURVED, rotated
from workloads import random_channels

CRITERIA = ("findley", "robert", "dang_van", "papuga_pcr", "crossland", "matake", "fogue")


def tension_torsion(samples, seed):
    history = np.zeros((samples, 6))
    history[:, [0, 3]] = random_channels(samples, 2, seed) * [120, 75]
    return history


def two_frequencies(seed):
    """Equal peaks abound, so that noise could decide which samples each cycle owns."""
    if seed == 0:
        return mx.harmonic(xx=250, xy=mx.Wave(220, frequency=10), samples=40)
    rng = np.random.default_rng(seed)
    slow, fast = rng.permutation(["xx", "xy"]).tolist()
    size = {"xx": rng.uniform(270, 350), "xy": rng.uniform(180, 230)}
    shape = str(rng.choice(["sine", "triangle", "trapezoid"]))
    waves = {
        slow: mx.Wave(size[slow], rng.uniform(0, 60), shape=shape),
        fast: mx.Wave(size[fast], 0, rng.choice([0, 37, 90]), rng.integers(2, 9), shape),
    }
    return np.tile(mx.harmonic(**waves, samples=16), (rng.integers(1, 4), 1))


def torsion_with_pulses(reversals, seed):
    """The reversals alone, and with random tensile equibiaxial pulses."""
    alone = np.zeros((10 * reversals, 6))
    alone[3::10, 3], alone[6::10, 3] = 200, -200
    pulsed = alone.copy()
    pulsed[:, :2] = np.random.default_rng(seed).uniform(0, 150, (len(alone), 1))
    return alone, pulsed


def finer(history, times):
    shares = np.arange(times)[:, None] / times
    strides = np.roll(history, -1, axis=0) - history
    return (history[:, None] + shares * strides[:, None]).reshape(-1, 6)


def noisy(history, seed, level=1e-4):
    noise = np.random.default_rng(seed).normal(size=history.shape)
    return history + level * np.abs(history).max() * noise


CHANGES = {
    "twice over": lambda history, seed: np.tile(history, (2, 1)),
    "shifted": lambda history, seed: np.roll(history, len(history) // 3 + seed, axis=0),
    "rotated": rotated,
    "sampled finer": lambda history, seed: finer(history, 3),
    "backwards": lambda history, seed: history[::-1],
    "noise of 0.01 %": noisy,
    "1 % more load": lambda history, seed: 1.01 * history,
}


def damage(history, criterion, **options):
    return mx.damage(history, CURVED, criterion, **options).damage


def three_events(seed):
    """Pairs of a history and its repeats: each with another mean, and in other axes."""
    return [
        (0.9 * tension_torsion(120, seed) + [60, 0, 0, 0, 0, 0], 10),
        (rotated(tension_torsion(60, seed + 50), seed) - [0, 50, 0, 0, 0, 0], 4),
        (1.1 * two_frequencies(seed), 1),
    ]


def written_out(events):
    return np.concatenate([np.tile(history, (repeats, 1)) for history, repeats in events])
