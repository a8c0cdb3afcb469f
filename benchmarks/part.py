"""Prints the table of docs/speed.md on the time that damage takes, on one thread.

An argument keeps only the rows whose name holds it. The bracket's rows need MULTIAX_BRACKET: see
bracket/README.md. Those against release 0.2 also need MULTIAX_RELEASED, the path of a Python in
which that release is installed.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import bracket_job
import multiax as mx
from workloads import CURVED, Elliptic, body, plate, random_channels, road, with_haibach

STEEL = with_haibach(CURVED)
SCAN_SECONDS = 4  # its time is in proportion to the points, so a few of them tell


def seconds(work, repeats=1):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def against_scan(work, unit, channels):
    """The scan is timed before the work and after it."""
    from yardstick import scan_damage

    def scan():
        scan_damage(unit[:1], channels)
        count = 1 + int(SCAN_SECONDS / seconds(lambda: scan_damage(unit[:1], channels)))
        return seconds(lambda: scan_damage(unit[:count], channels)) * len(unit) / count

    before, ours, after = scan(), seconds(work), scan()
    theirs = (before + after) / 2
    return "`scan_damage`", f"{ours:.0f} s", f"{theirs:,.0f} s", f"{theirs / ours:.1f} × as fast"


def bracket(criterion):
    unit = np.ascontiguousarray(bracket_job.unit_stresses()[:, :4])
    channels = np.concatenate([each.values for each in bracket_job.channels().values()])
    with tempfile.TemporaryDirectory() as folder:
        for name in ("bracket.frd", *(f"{event}.csv" for event in bracket_job.REPEATS)):
            shutil.copy(bracket_job.FOLDER / name, folder)
        job = (Path(__file__).parent / "bracket" / "job.toml").read_text()
        Path(folder, "job.toml").write_text(job.replace("bohme_papuga", criterion))
        command = [sys.executable, "-m", "multiax", "run", "job.toml", "--workers", "1"]
        return against_scan(
            lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True),
            unit,
            channels,
        )


def staged(unit, channels, criterion, **options):
    def work():
        stress = mx.Superposition(unit, channels)
        mx.damage(stress, STEEL, criterion, search="staged", workers=1, **options)

    return against_scan(work, unit, channels)


def on_body(criterion, **options):
    *cells, ratio = staged(body(20_000), road(500_000), criterion, **options)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return *cells, f"{ratio}, in {peak:.1f} GB"


def on_plate(criterion):
    return staged(plate(20_000), random_channels(10_000), criterion)


def time_one_node(criterion):
    """In the fillet, with the most stress of those that are at no clamp or load."""
    model, loads = mx.read_model(bracket_job.FOLDER / "bracket.frd"), bracket_job.channels()
    x, _, z = model.positions.T
    in_fillet = (np.abs(x) < 14) & (z > 15) & (z < 24)
    unit = np.asarray(model.stress)
    duty = bracket_job.duty_cycle(
        unit[(np.abs(unit[:, 0]).max(axis=1) * in_fillet).argmax()], loads
    )
    start = time.perf_counter()
    result = mx.damage(duty, bracket_job.STEEL, criterion, workers=1)
    print(time.perf_counter() - start, result.damage)


def one_node(criterion):
    runs = [
        subprocess.check_output([python, __file__, "--one-node", criterion]).split()
        for python in (sys.executable, os.environ["MULTIAX_RELEASED"])
    ]
    (ours, damage), (theirs, released) = np.array(runs, float)
    ratio = f"{theirs / ours:.0f} × as fast, with {damage / released:.4f} × the damage"
    return "release 0.2", f"{ours:.1f} s", f"{theirs:.0f} s", ratio


def proportional():
    history = np.outer(random_channels(20_000, 1)[:, 0] + 0.3, [90, 20, 0, 40, 0, 0])
    plane = [mx.damage(history, STEEL, "findley").normal]
    ours, theirs = (
        seconds(lambda p=planes: mx.damage(history, STEEL, "findley", planes=p, workers=1), 5)
        for planes in (None, plane)
    )
    return "`planes=`", f"{ours:.2f} s", f"{theirs:.3f} s", f"{ours / theirs:.1f} × the time"


def blocks(count, criterion):
    rng = np.random.default_rng(0)
    loads = [
        mx.harmonic(
            xx=mx.Wave(rng.uniform(100, 350), rng.normal(0, 50)),
            xy=mx.Wave(rng.uniform(50, 200), phase=rng.uniform(0, 90)),
            samples=16,
        )
        for _ in range(count)
    ]
    events = list(zip(loads, rng.integers(1, 1000, count).tolist(), strict=True))
    ours = seconds(lambda: mx.damage(mx.DutyCycle(events), STEEL, criterion, workers=1), 3)
    theirs = seconds(lambda: mx.life(loads, STEEL, criterion, workers=1), 3)
    return "`life`", f"{ours:.2f} s", f"{theirs:.3f} s", f"{ours / theirs:.0f} × the time"


def rows():
    best_and_linear = ("bohme_papuga", "findley")
    for name in best_and_linear * bracket_job.is_there():
        yield f"the bracket's job and report, `{name}`", lambda n=name: bracket(n)
    for name in ("caim", "findley", "matake"):
        yield f"body, `{name}`", lambda n=name: on_body(n)
    yield "body, a third party's nonlinear criterion", lambda: on_body(Elliptic())
    yield "body, `findley` with `chaboche`", lambda: on_body("findley", law="chaboche")
    for name in best_and_linear:
        yield f"plate, `{name}`", lambda n=name: on_plate(n)
    for name in best_and_linear * (bracket_job.is_there() and "MULTIAX_RELEASED" in os.environ):
        yield f"full search at one node of the bracket, `{name}`", lambda n=name: one_node(n)
    yield "full search, 20,000 proportional samples, `findley`", proportional
    for name in best_and_linear:
        for count in (100, 1000):
            yield f"{count:,} blocks, `{name}`", lambda c=count, n=name: blocks(c, n)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    if sys.argv[1:2] == ["--one-node"]:
        sys.exit(time_one_node(sys.argv[2]))
    print("| Work | Against | Ours | Theirs | Ratio |\n|---|---|---|---|---|")
    for name, measure in rows():
        if all(word in name for word in sys.argv[1:]):
            print("|", " | ".join([name, *measure()]), "|", flush=True)
