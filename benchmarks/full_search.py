"""Prints the table of docs/speed.md on the short cuts that the full search takes on long histories.

Each damage is divided by that with no short cut: on the whole grid of planes, and with exact lives
for all cycles. The argument is the number of seeds.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import multiax as mx
from multiax._damage import tuning
from workloads import CURVED, body, plate, random_channels, random_history, road, with_haibach

STEPS, CRITERIA = 6000, ("findley", "robert", "caim", "matake")


def with_spike(seed):
    history = 0.5 * random_history(STEPS, seed)
    history[STEPS // 3, seed % 6] += 500
    return history


def nearly_periodic(seed):
    noise = np.random.default_rng(seed).normal(size=(STEPS, 6))
    return np.tile(random_history(40, seed), (STEPS // 40, 1)) + noise


HISTORIES = {
    "six components": lambda seed: random_history(STEPS, seed),
    "plane stress": lambda seed: 2 * random_channels(STEPS) @ plate(50)[seed],
    "road, on a preload": lambda seed: 4 * road(STEPS) @ body(50)[seed] + [80, 0, 0, 20, 0, 0],
    "one spike": with_spike,
    "nearly periodic": nearly_periodic,
}


def ratio(case):
    kind, criterion, seed = case
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    arguments = HISTORIES[kind](seed), CURVED if seed % 2 else with_haibach(CURVED), criterion
    ours, usual = mx.damage(*arguments, workers=1).damage, (tuning.SHORT_HISTORY, tuning.FEW_CYCLES)
    tuning.SHORT_HISTORY = tuning.FEW_CYCLES = 10**9
    slow = mx.damage(*arguments, workers=1).damage
    tuning.SHORT_HISTORY, tuning.FEW_CYCLES = usual
    return ours / slow if slow != ours else 1


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    print("| History |", " | ".join(f"`{name}`" for name in CRITERIA), "|")
    print("|---" * (len(CRITERIA) + 1) + "|")
    with ProcessPoolExecutor() as pool:
        for kind in HISTORIES:
            ratios = ([*pool.map(ratio, [(kind, c, s) for s in seeds])] for c in CRITERIA)
            print(
                "|",
                " | ".join([kind, *(f"{min(r):.3f} to {max(r):.3f}" for r in ratios)]),
                "|",
                flush=True,
            )
