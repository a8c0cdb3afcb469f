"""Compares the staged search for damage with the full one, at every point of three models.

The arguments are the number of points, of samples, and the criteria.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import multiax as mx
from workloads import CURVED, plate, random_channels, solid

SHAFT = Path(__file__).parent.parent / "examples" / "shaft" / "shaft.frd"


def shaft(points):
    """A sample of its nodes, loaded to about the plate's largest stress."""
    unit = mx.read_model(SHAFT).stress
    unit = unit * [[100], [60]] / np.abs(unit).max(axis=(0, 2))[:, None]
    return np.random.default_rng(0).permutation(unit)[:points]


def row(model, criterion, points, samples):
    unit = model(points)
    stress = mx.Superposition(unit, random_channels(samples, unit.shape[1]))
    with ProcessPoolExecutor() as pool:
        staged, full = (
            mx.damage(stress, CURVED, criterion, search=search, executor=pool).damage
            for search in ("staged", "full")
        )
    ours, theirs = (np.argsort(-damage, kind="stable")[:10] for damage in (staged, full))
    same = np.array_equal(ours, theirs) and np.array_equal(staged[ours], full[theirs])
    cells = [model.__name__, f"`{criterion}`", "same" if same else "DIFFERENT"]
    for factor in (10, 1000):
        shares = staged[full > full.max() / factor] / full[full > full.max() / factor]
        cells.append(f"{shares.min():.2f} to {shares.max():.2f} ({len(shares)})")
    return [*cells, f"{np.sum((staged == 0) & (full > 0))} of {np.sum(staged == 0)}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    points, samples = map(int, sys.argv[1:3] or (1000, 2000))
    print("| Model | Criterion | Hot spots | Within 10 | Within 1,000 | Falsely undamaged |")
    print("|---|---|---|---|---|---|")
    for criterion in sys.argv[3:] or ("findley", "robert", "crossland"):
        for model in (plate, shaft, solid):
            print("|", " | ".join(row(model, criterion, points, samples)), "|", flush=True)
