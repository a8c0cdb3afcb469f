"""Prints the table of docs/life.md: how far changes that should not matter move the damage.

The argument is the number of histories of each kind.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np

import multiax as mx
from workloads import CURVED, random_history

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from sensitivities import CHANGES, CRITERIA, damage, tension_torsion, two_frequencies

KINDS = {
    "Tension-torsion, 1,500 samples": lambda seed: tension_torsion(1500, seed),
    "Six components, 60 samples": lambda seed: 1.4 * random_history(60, seed),
    "Two frequencies": two_frequencies,
}


def ratios(case):
    kind, criterion, seed = case
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    history = KINDS[kind](seed)
    plain = np.float64(damage(history, criterion, workers=1))
    changed = [damage(change(history, seed), criterion, workers=1) for change in CHANGES.values()]
    with np.errstate(invalid="ignore"):
        return [*changed / plain, plain * mx.life(history, CURVED, criterion).cycles]


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 8)
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(ratios, product(KINDS, CRITERIA, seeds))))
    found = found.reshape(len(KINDS), -1, len(CHANGES) + 1)
    print("| Change |", " | ".join(KINDS), "|\n" + "|---" * (len(KINDS) + 1) + "|")
    for name, row in zip([*CHANGES, "damage × `life`"], found.transpose(2, 0, 1), strict=True):
        spans = (f"{np.nanmin(each):.3f} to {np.nanmax(each):.3f}" for each in row)
        print(f"| {name} |", " | ".join(spans), "|")
