"""Compares the plane search with a dense one on seeded random histories. Needs numba.

The arguments are the number of histories and the first seed.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from numba import njit

import multiax as mx
from workloads import field
from yardstick import circle

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import brute_force
from support import STEEL, noise, waves

TOLERANCES = {"findley": 1e-4, "dang_van": 1e-4, "robert": 1e-4, "matake": 1e-3, "fogue": 1e-3}
LOOSE = 3e-3
ROWS = [*TOLERANCES.items(), ("dang_van", LOOSE), ("robert", LOOSE)]
MAKERS = (noise, waves, lambda steps, seed: field(1, steps, seed)[0])


@njit
def _circles(x, y):
    found = np.empty((len(x), 3))
    for i in range(len(x)):
        found[i] = circle(x[i], y[i])
    return found


def compiled_circles(z):
    """In place of the NumPy version, which would take hours."""
    x, y, radius = _circles(z.real.copy(), z.imag.copy()).T
    return x + 1j * y, radius


def history(seed):
    """A history, and its samples in the random order that the incremental circle needs."""
    rng = np.random.default_rng(seed)
    stress = MAKERS[seed % 3](round(2 * 180 ** rng.random()), seed)
    return stress, rng.permutation(stress)


def error_on_own_plane(result, name, stress):
    """Tells a peak that the dense search missed from a wrong number."""
    formula = brute_force.indicators().get(name)
    if formula is None:
        return np.nan
    return abs(result.usage / formula(brute_force.on_planes(stress, result.normal[None]))[0] - 1)


def errors(seed):
    brute_force.circles = compiled_circles
    stress, shuffled = history(seed)
    results = [
        (name, mx.assess(stress, STEEL, name, tolerance=LOOSE if allowed == LOOSE else 1e-4))
        for name, allowed in ROWS
    ]
    dense = {name: brute_force.usage(name, shuffled) for name in TOLERANCES}
    return [
        (r.usage / dense[name] - 1, error_on_own_plane(r, name, shuffled)) for name, r in results
    ]


if __name__ == "__main__":
    count, first = map(int, [*sys.argv[1:], *["2000", "0"][len(sys.argv) - 1 :]])
    with ProcessPoolExecutor() as pool:
        table = np.array(list(pool.map(errors, range(first, first + count), chunksize=10)))
    print(
        "| Criterion | Tolerance | Most below the dense search | Most above it "
        "| Error on our plane | Histories below tolerance |"
    )
    print("|---|---|---|---|---|---|")
    for (name, tolerance), column, own in zip(ROWS, *table.T, strict=True):
        low = first + np.flatnonzero(column < -tolerance)
        seeds = f" (seeds {low.tolist()})" * (len(low) > 0)
        on_plane = "no plane" if np.isnan(own).all() else f"{own.max():.0e}"
        print(
            f"| `{name}` | {tolerance:.0e} | {-column.min():.1e} | {column.max():.1e} "
            f"| {on_plane} | {len(low)} of {count}{seeds} |"
        )
