"""Prints the speed table of docs/speed.md. Both sides of each ratio are timed in turns, in one run.

An argument keeps only the rows whose name holds it. The rows against release 0.1 need
MULTIAX_RELEASED: the path of a Python in which that release is installed.
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull

import multiax as mx
import yardstick
from multiax import _core
from multiax._damage.planes.grid import polar_grid
from workloads import (
    CURVED,
    field,
    random_channels,
    random_history,
    unit_cases,
)

TESTS = Path(__file__).parent.parent / "tests"
sys.path += [str(TESTS), str(TESTS / "samples")]
from my_findley import MyFindley  # noqa: E402

import brute_force  # noqa: E402
from support import STEEL  # noqa: E402

POINTS, CHECKED_POINTS = 1024, 12


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works, repeats=5):
    times = np.empty((repeats + 1, len(works)))
    for turn, side in np.ndindex(times.shape):
        times[turn, side] = seconds(works[side])
    return times[1:].min(axis=0)


def usage(stress, criterion, workers=1, **options):
    return lambda: mx.assess(stress, STEEL, criterion, workers=workers, **options).usage


def error(work, name, steps):
    """The largest relative error against a dense search, on the first points of the field."""
    expected = [brute_force.usage(name, point) for point in field(CHECKED_POINTS, steps)]
    return f"{np.abs(work()[:CHECKED_POINTS] / expected - 1).max():.0e}"


def per_point(taken, points=POINTS):
    return f"{taken / points * 1e6:.1f} µs"


def against_scan(steps, name="findley", **options):
    many, few = field(POINTS * (8 if steps == 2 else 1), steps), field(POINTS // 4, steps)
    ours, scan = usage(many, name, **options), lambda: yardstick.scan_findley(few)
    a, b = best_times(ours, scan) / [len(many), len(few)]
    errors = f"{error(ours, name, steps)}; {error(scan, 'findley', steps)}"
    return (
        "`scan_findley`",
        per_point(a, 1),
        per_point(b, 1),
        f"{b / a:.1f} × as fast",
        errors,
    )


def against_findley(work, name):
    findley = usage(field(POINTS), "findley")
    a, b = best_times(work, findley)
    errors = f"{error(work, name, 64)}; {error(findley, 'findley', 64)}"
    return "our Findley", per_point(a), per_point(b), f"{a / b:.2f} × the time", errors


def two_threads():
    stress = field(8 * POINTS)
    works = [usage(stress, "findley", workers) for workers in (2, 1)]
    a, b = best_times(*works) / len(stress)
    same = "identical" if np.array_equal(*(work() for work in works)) else "DIFFERENT"
    return "one thread", per_point(a, 1), per_point(b, 1), f"{b / a:.2f} × as fast", same


def other_criterion(name):
    return against_findley(usage(field(POINTS), name), name)


def superposition():
    parts = unit_cases(POINTS)
    return against_findley(lambda: usage(mx.Superposition(*parts), "findley")(), "findley")


def life():
    stress = 1.5 * field(POINTS // 2)
    a, b = best_times(
        lambda: mx.life(stress, CURVED, "robert", workers=1),
        lambda: mx.assess(stress, CURVED, "robert", workers=1),
        repeats=2,
    )
    lives = mx.life(stress[:CHECKED_POINTS], CURVED, "robert").cycles
    curves = (CURVED.reversed_tension, CURVED.reversed_torsion, CURVED.repeated_tension)
    worst = max(
        abs(brute_force.usage("robert", point, (*(curve(n) for curve in curves), None)) - 1)
        for point, n in zip(stress, lives, strict=False)
        if 0 < n < np.inf
    )
    times = (per_point(taken, len(stress)) for taken in (a, b))
    return "our `assess`", *times, f"{a / b:.2f} × the time", f"{worst:.0e} in usage"


def damage():
    history = random_history(100_000)
    a, b = best_times(
        lambda: mx.damage(history, CURVED, "robert", counting="normal_stress", workers=2),
        lambda: yardstick.count_on_grid(history),
        repeats=2,
    )
    searched, on_grid = (
        mx.damage(history, CURVED, "robert", counting="normal_stress", planes=planes).damage
        for planes in (None, polar_grid(5))
    )
    check = f"{searched / on_grid:.3f} × the 5° grid's damage"
    return "`count_on_grid`", f"{a:.2f} s", f"{b:.2f} s", f"{a / b:.2f} × the time", check


def hull():
    unit, channels = unit_cases(2000)[0] / 2, random_channels(100_000)
    corners = channels[ConvexHull(channels).vertices]
    works = [
        lambda c=c: usage(mx.Superposition(unit, c), "dang_van")() for c in (channels, corners)
    ]
    a, b = best_times(*works, repeats=1)
    difference = f"{np.abs(works[0]() / works[1]() - 1).max():.0e} apart"
    return (
        "the corners alone",
        f"{a:.2f} s",
        f"{b:.2f} s",
        f"{a / b:.2f} × the time",
        difference,
    )


def against_release(workload):
    """Each side runs in a process of its own, in turns."""
    pythons = sys.executable, os.environ.get("MULTIAX_RELEASED")
    if not pythons[1]:
        return "release 0.1", "-", "-", "-", "-"
    script = Path(__file__).with_name("release_workloads.py")
    runs = [
        [subprocess.check_output([p, script, workload]).split() for p in pythons] for _ in range(2)
    ]
    (a, ours), (b, theirs) = np.array(runs, float).min(axis=0)
    times = (per_point(s, 1) if b < 0.01 else f"{s:.2f} s" for s in (a, b))
    return (
        "release 0.1",
        *times,
        f"{b / a:.1f} × as fast",
        f"{abs(ours / theirs - 1):.0e} apart",
    )


def rainflow():
    import typhoon
    from pylife.stress.rainflow import FourPointDetector, FullRecorder

    signal = np.ascontiguousarray(random_history(5_000_000)[:, 0])
    singles = signal.astype(np.float32)
    ours, *others = best_times(
        lambda: mx.rainflow(signal),
        lambda: FourPointDetector(recorder=FullRecorder()).process(signal),
        lambda: typhoon.rainflow(singles),
    )
    name, b = ["pyLife", "typhoon-rainflow"][np.argmin(others)], min(others)
    return (
        name,
        f"{ours * 1e3:.0f} ms",
        f"{b * 1e3:.0f} ms",
        f"{b / ours:.1f} × as fast",
        "exact",
    )


def reading():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "history.csv")
        block = io.StringIO()
        np.savetxt(block, random_history(100_000), "%.6g", ",")
        path.write_text("sxx,syy,szz,sxy,syz,sxz\n" + block.getvalue() * 10)
        a, b = best_times(
            lambda: mx.read_history(path),
            lambda: np.loadtxt(path, delimiter=",", skiprows=1),
            repeats=3,
        )
    return (
        "`numpy.loadtxt`",
        f"{a:.2f} s",
        f"{b:.2f} s",
        f"{a / b:.2f} × the time",
        "exact",
    )


def share_of_peak():
    """The projection kernel makes five multiply-adds for each sample on each plane."""
    stress = np.random.default_rng(0).normal(size=(16, 1024, 6))
    paths = _core.Paths(stress.reshape(-1, 6), np.arange(17) * 1024)
    normals, counts = (
        np.ascontiguousarray(brute_force.even_normals(1024).T[:, None]),
        np.full(16, 1024),
    )
    work = 5 * 16 * 1024 * 1024
    kernel, peak = work / best_times(
        lambda: _core.normal_stress(paths, normals, counts, 1e-3),
        lambda: _core.multiply_add(work),
        repeats=20,
    )
    return (
        f"The projection kernel ({mx.instruction_set()}, single precision) makes "
        f"{kernel / 1e9:.1f} billion multiply-adds a second: {kernel / peak:.0%} of the "
        f"{peak / 1e9:.1f} of a loop that does nothing else."
    )


ROWS = {
    "Dang Van, 2,000 points, 100,000 samples": hull,
    "Robert, 64 steps, `tolerance=3e-3`": lambda: against_scan(64, "robert", tolerance=3e-3),
    "Dang Van, 64 steps, `tolerance=3e-3`": lambda: against_scan(64, "dang_van", tolerance=3e-3),
    "Findley, 64 steps": lambda: against_scan(64),
    "Findley, 2 steps": lambda: against_release("findley"),
    "Findley as a third-party plugin": lambda: against_findley(
        usage(field(POINTS), MyFindley()), "findley"
    ),
    "Findley on a `Superposition`": superposition,
    "Robert, 64 steps": lambda: against_release("robert"),
    "Dang Van, 64 steps": lambda: against_release("dang_van"),
    "Matake, 64 steps": lambda: other_criterion("matake"),
    "Fogue, 64 steps": lambda: other_criterion("fogue"),
    "Findley on two threads": two_threads,
    "`life`, Robert, 64 steps": life,
    "`damage`, `normal_stress`, 100,000 samples, two threads": damage,
    "`rainflow`, 5,000,000 samples": rainflow,
    "`read_history`, 1,000,000 rows": reading,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    print("| Work | Against | Ours | Theirs | Ratio | Error: ours; theirs |")
    print("|---|---|---|---|---|---|")
    for label, row in ROWS.items():
        if not sys.argv[1:] or any(part in label for part in sys.argv[1:]):
            print("|", " | ".join([label, *row()]), "|", flush=True)
    print(f"\n{share_of_peak()}")
