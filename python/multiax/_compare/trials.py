"""Runs one method on the tests of a dataset."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from .._base.errors import NotApplicableError, muted
from .._base.numbers import Floats
from .._cracks.plane_map import fracture_planes
from .._materials.dataset import Dataset, FatigueTest
from .._materials.material import Material, estimated_among
from .._periodic.assess import usage_only
from .._periodic.life import life
from .._plugins.calibration import Calibration
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion


@dataclass
class Trial:
    """One method on one test. What was not computed is NaN."""

    dataset: str
    criterion: str
    material: str
    test: str
    kinds: str
    usage: float = math.nan
    error_index: float = math.nan
    in_domain: bool | None = None
    estimated: str = ""
    observed_cycles: float = math.nan
    predicted_cycles: float = math.nan
    life_ratio: float = math.nan
    plane_angle: float = math.nan
    seconds: float = 0.0
    skipped: str = ""


def with_estimates(dataset: Dataset) -> Dataset:
    tests = (
        replace(
            t, material=t.material.with_estimates(), curves=t.curves and t.curves.with_estimates()
        )
        for t in dataset.tests
    )
    return replace(dataset, tests=tuple(tests))


def run_trials(method: Criterion | CountingVariable, label: str, dataset: Dataset) -> list[Trial]:
    """Whatever goes wrong on a test is recorded as the reason for skipping it."""
    trials = {
        test: Trial(
            dataset.name,
            label,
            test.material.name,
            test.name,
            ", ".join(test.kinds),
            estimated=", ".join(estimated_among(test.material, method.requires)),
        )
        for test in dataset.tests
    }
    with muted():  # in_domain records what would be warned of
        for batch in _batches([test for test in dataset.tests if test.at_fatigue_limit]):
            _judge_usage(method, batch, trials)
        for test, trial in trials.items():
            if test.curves and test.cycles and isinstance(method, Criterion):
                with _recorded([trial], "life: "):
                    _judge_life(method, test.load, test.curves, test.cycles, trial)
            if test.observed_normal is not None:
                with _recorded([trial], "plane: " * test.at_fatigue_limit):
                    planes = fracture_planes(test.load, test.material, method, workers=1)
                    cosine = np.abs(planes @ test.observed_normal).max()
                    trial.plane_angle = math.degrees(math.acos(min(cosine, 1)))
                    calibration = Calibration(method, test.material)
                    trial.in_domain = bool(calibration.in_domain(calibration.long_life())[0])
    return list(trials.values())


@contextmanager
def _recorded(trials: Sequence[Trial], what: str = "") -> Iterator[None]:
    start = time.thread_time()
    try:
        yield
    except Exception as error:  # one plugin's fault must not stop the comparison
        for trial in trials:
            trial.skipped = trial.skipped or f"{what}{error}"
    for trial in trials:
        trial.seconds += (time.thread_time() - start) / len(trials)


def _batches(tests: list[FatigueTest]) -> list[list[FatigueTest]]:
    """Tests that can share one call."""
    batches: dict[object, list[FatigueTest]] = {}
    for test in tests:
        batches.setdefault((repr(test.material), len(test.load)), []).append(test)
    return list(batches.values())


def _judge_usage(
    method: Criterion | CountingVariable, tests: list[FatigueTest], trials: dict[FatigueTest, Trial]
) -> None:
    with _recorded([trials[test] for test in tests]):
        if not isinstance(method, Criterion):
            raise NotApplicableError(f"{method} predicts planes only")
        loads = [test.load for test in tests]
        try:
            usages, flags = usage_only(
                loads if len(tests) > 1 else loads[0], tests[0].material, method
            )
        except Exception:
            if len(tests) == 1:
                raise
            for test in tests:
                _judge_usage(method, [test], trials)
            return
        columns = (np.atleast_1d(column).tolist() for column in (usages, flags))
        for test, usage, inside in zip(tests, *columns, strict=True):
            trial = trials[test]
            if math.isinf(usage):
                trial.skipped = f"the load is outside the domain of {method}: usage is infinite"
            else:
                trial.usage, trial.error_index, trial.in_domain = usage, 100 * (usage - 1), inside


def _judge_life(
    criterion: Criterion, load: Floats, curves: Material, observed: float, trial: Trial
) -> None:
    predicted = life(load, curves, criterion, workers=1).cycles
    trial.observed_cycles, trial.predicted_cycles = observed, predicted
    trial.life_ratio = max(predicted / observed, observed / predicted) if predicted else math.inf
