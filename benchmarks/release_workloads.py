"""Times one workload with whichever multiax is installed: prints seconds a point, and a result."""

import sys
import timeit
import warnings

import multiax as mx
from workloads import CURVED, field


def usage(criterion, points, steps):
    stress = field(points, steps)
    return points, lambda: mx.assess(stress, CURVED, criterion, cycles=1e5, workers=1).usage.sum()


WORKLOADS = {
    "findley": lambda: usage("findley", 16384, 2),
    "robert": lambda: usage("robert", 512, 64),
    "dang_van": lambda: usage("dang_van", 512, 64),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    points, work = WORKLOADS[sys.argv[1]]()
    result = work()
    print(min(timeit.repeat(work, number=1, repeat=3)) / points, result)
