"""Time and peak memory against the size of the work, each run in a process of its own."""

import resource
import subprocess
import sys
import time
import warnings

import numpy as np

import multiax as mx
from workloads import CURVED, plate, random_channels, random_history, unit_cases

ENVELOPES = {"steady": (1, 1), "growing": (0.05, 1), "decaying": (1, 0.05)}


def damage(samples, envelope, criterion):
    scale = np.linspace(*ENVELOPES[envelope], samples)[:, None]
    history = 0.6 * scale * random_history(samples)
    return lambda: mx.damage(history, CURVED, criterion)


def superposition(points):
    parts = unit_cases(points)
    return lambda: mx.assess(mx.Superposition(*parts), CURVED, "findley")


CASES = {
    f"damage, {criterion}, {envelope}": lambda n, e=envelope, c=criterion: damage(n, e, c)
    for criterion in ("robert", "crossland")
    for envelope in ENVELOPES
}


CASES["assess, findley, `Superposition` of 3 cases and 64 steps"] = superposition


def staged(points):
    stress = mx.Superposition(plate(points), random_channels(10_000))
    return lambda: mx.damage(stress, CURVED, "findley", search="staged")


STAGED = "damage, findley, staged, plate under 10,000 samples"
CASES[STAGED] = staged


def measure(case, size):
    work = CASES[case](size)
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        work()
    print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def main(pattern=""):
    print("| Work | Small | Large | Ratio | Peak memory |\n|---|---|---|---|---|")
    for case in (case for case in CASES if pattern in case):
        runs = (
            subprocess.check_output([sys.executable, __file__, case, n])
            for n in (("20000", "200000") if case == STAGED else ("100000", "1000000"))
        )
        (small, _), (large, memory) = (map(float, run.split()) for run in runs)
        print(
            f"| {case} | {small:.2f} s | {large:.1f} s | {large / small:.1f} | {memory:.0f} MB |",
            flush=True,
        )


if __name__ == "__main__":
    measure(sys.argv[1], int(sys.argv[2])) if len(sys.argv) == 3 else main(*sys.argv[1:])
