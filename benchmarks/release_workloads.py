"""Times one workload with whichever multiax is installed: prints seconds a point, and a result."""

import sys
import timeit
import warnings

import numpy as np

import multiax as mx
from workloads import CURVED, field, plate, random_channels


def damage():
    unit = plate(2000)
    history = random_channels(10_000) @ unit[np.abs(unit).sum(axis=(1, 2)).argmax()]
    options = {"counting": "normal_stress", "workers": 1}
    return 1, lambda: mx.damage(history, CURVED, "findley", **options).damage


def usage(criterion, points, steps):
    stress = field(points, steps)
    return points, lambda: mx.assess(stress, CURVED, criterion, cycles=1e5, workers=1).usage.sum()


WORKLOADS = {
    "damage": damage,
    "findley": lambda: usage("findley", 16384, 2),
    "robert": lambda: usage("robert", 512, 64),
    "dang_van": lambda: usage("dang_van", 512, 64),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    points, work = WORKLOADS[sys.argv[1]]()
    result = work()
    print(min(timeit.repeat(work, number=1, repeat=3)) / points, result)
