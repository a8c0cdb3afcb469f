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


def errors(seed):
    brute_force.circles = compiled_circles
    rng = np.random.default_rng(seed)
    stress = MAKERS[seed % 3](round(2 * 180 ** rng.random()), seed)
    shuffled = rng.permutation(stress)  # the incremental circle needs a random order
    return [
        mx.assess(stress, STEEL, n).usage / brute_force.usage(n, shuffled) - 1 for n in TOLERANCES
    ]


if __name__ == "__main__":
    count, first = map(int, [*sys.argv[1:], *["2000", "0"][len(sys.argv) - 1 :]])
    with ProcessPoolExecutor() as pool:
        table = np.array(list(pool.map(errors, range(first, first + count), chunksize=10)))
    print(
        "| Criterion | Tolerance | Most below the dense search | Most above it | Histories below "
        "tolerance |"
    )
    print("|---|---|---|---|---|")
    for (name, tolerance), column in zip(TOLERANCES.items(), table.T, strict=True):
        low = first + np.flatnonzero(column < -tolerance)
        seeds = f" (seeds {low.tolist()})" * (len(low) > 0)
        print(
            f"| `{name}` | {tolerance:.0e} | {-column.min():.1e} | {column.max():.1e} | {len(low)} "
            f"of {count}{seeds} |"
        )
