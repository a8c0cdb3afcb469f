"""Fits several parameters of a criterion at once, and tries the fit on materials left out of it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.door import Brief
from .._base.errors import MultiaxError, warn
from .._base.numbers import Bools, Floats
from .._io.bundled import find_dataset
from .._io.text import PathLike
from .._materials.dataset import Dataset, is_calibration_load
from .._plugins.criterion import Criterion
from .._plugins.registry import find_criterion
from .fit import parameter_bounds
from .trials import Trial, run_trials, with_estimates

_MOST_FOLDS = 10
_REFUSAL = 1e3  # the load error of a refused test, so that no value wins by refusing
_STEP = 2e-3  # of the bounds' width: well above the noise of the search over planes


@dataclass(frozen=True, repr=False)
class JointFit(Brief):
    criterion: Criterion
    """A copy with the best values set."""
    values: dict[str, float]
    rms_error: float
    """Of the load error, on the tests that were fitted."""
    left_out_error: float
    """The same, each test judged by a fit that never saw its material. NaN for one material."""
    left_out: dict[str, float]
    """That figure for each material."""
    tests: tuple[str, ...]
    skipped: dict[str, str]
    """The reason for each test that was not used, calibration loads aside."""


def fit_parameters(
    criterion: str | Criterion,
    parameters: Iterable[str] | Mapping[str, tuple[float, float] | None],
    dataset: PathLike | Dataset,
    *,
    estimate: bool | None = None,
) -> JointFit:
    """The values with the least squared load error, found by descent from the present ones.

    `parameters` are names, or map each name to its bounds. The default bounds are the present value
    plus and minus its size, or 1 if that is more. `estimate` is as for `compare`.
    """
    criterion, dataset = find_criterion(criterion), find_dataset(dataset)
    names = [parameters] if isinstance(parameters, str) else list(dict.fromkeys(parameters))
    if not names:
        raise MultiaxError("the list of parameters to fit is empty")
    given = parameters if isinstance(parameters, Mapping) else {}
    bounds = np.array([parameter_bounds(criterion, name, given.get(name)) for name in names])
    estimate = dataset.is_pool if estimate is None else estimate
    dataset = with_estimates(dataset) if estimate else dataset
    tests = [t for t in dataset.tests if t.at_fatigue_limit and not is_calibration_load(t)]
    bare = tuple(replace(test, curves=None, observed_normal=None) for test in tests)
    problem = _Problem(criterion, names, bounds, Dataset(dataset.name, bare), estimate)

    first = problem.trials(problem.start)
    usable = np.array([not np.isnan(trial.load_error) for trial in first], bool)
    if not usable.any():
        reason = first[0].skipped if first else "all are calibration loads, or above the limit"
        raise MultiaxError(f"{criterion} can judge none of these tests: {reason}")
    best = problem.solve(problem.start, usable, check=True)
    materials = np.array([test.material.name for test in tests])
    distinct = list(dict.fromkeys(materials[usable].tolist()))
    unseen = np.full(len(tests), np.nan)
    for fold in range(min(len(distinct), _MOST_FOLDS) if len(distinct) > 1 else 0):
        held = np.isin(materials, distinct[fold::_MOST_FOLDS])
        unseen[held] = problem.errors(problem.solve(best, usable & ~held))[held]
    return JointFit(
        criterion.configure(**problem.values(best)),
        problem.values(best),
        _rms(problem.errors(best)[usable]),
        _rms(unseen[usable]),
        {name: _rms(unseen[usable & (materials == name)]) for name in distinct},
        tuple(trial.test for trial, used in zip(first, usable, strict=True) if used),
        {t.test: t.skipped for t, used in zip(first, usable, strict=True) if not used},
    )


class _Problem:
    """Its unknowns run from 1 to 2 between the bounds."""

    def __init__(
        self,
        criterion: Criterion,
        names: Sequence[str],
        bounds: Floats,
        dataset: Dataset,
        stand_ins: bool,
    ) -> None:
        self._criterion, self._names, self._dataset = criterion, names, dataset
        self._low, self._width, self._stand_ins = bounds[:, 0], np.ptp(bounds, axis=1), stand_ins
        present = np.array([criterion.parameters[name] for name in names], float)
        start = 1 + (present - self._low) / self._width
        self.start = np.where((start > 1) & (start < 2), start, 1.5)
        self._known: dict[bytes, Floats] = {}

    def values(self, x: Floats) -> dict[str, float]:
        return dict(zip(self._names, (self._low + (x - 1) * self._width).tolist(), strict=True))

    def trials(self, x: Floats) -> list[Trial]:
        criterion = self._criterion.configure(**self.values(x))
        return run_trials(criterion, criterion.name, self._dataset, self._stand_ins)

    def errors(self, x: Floats) -> Floats:
        if (key := x.tobytes()) not in self._known:
            errors = [trial.load_error for trial in self.trials(x)]
            self._known[key] = np.nan_to_num(errors, nan=_REFUSAL, posinf=_REFUSAL)
        return self._known[key]

    def solve(self, start: Floats, used: Bools, check: bool = False) -> Floats:
        from scipy.optimize import least_squares

        def residuals(x: Floats) -> Floats:
            return self.errors(x)[used]

        found: Any = least_squares(
            residuals,
            start,
            bounds=(1, 2),
            diff_step=[_STEP],
            ftol=1e-5,
            xtol=1e-5,
        )
        for i, name in enumerate(self._names if check else ()):
            if np.abs(found.jac[:, i]).max() < 1e-3:
                raise MultiaxError(f"these tests cannot fix {name}: it changes nothing on them")
            if abs(found.x[i] - 1.5) > 0.5 - _STEP:
                value = self.values(found.x)[name]
                warn(f"the best {name} is at a bound, {value:.4g}; a better one may lie beyond it")
        return np.asarray(found.x)


def _rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))
