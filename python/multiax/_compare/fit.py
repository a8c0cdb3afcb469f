"""Fits a criterion's free parameter to tests."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.door import Brief
from .._base.errors import MultiaxError, suggest, warn
from .._base.numbers import finite
from .._io.bundled import find_dataset
from .._io.text import PathLike
from .._materials.dataset import Dataset
from .._plugins.criterion import Criterion
from .._plugins.registry import find_criterion
from .trials import Trial, run_trials, with_estimates

_SCANNED_VALUES = 21


@dataclass(frozen=True, repr=False)
class ParameterFit(Brief):
    criterion: Criterion
    """A copy with the best value set."""
    value: float
    rms_error: float
    """Of the error index, on the tests that were used."""
    tests: tuple[str, ...]
    skipped: dict[str, str]
    """The reason for each test that was not."""


def parameter_bounds(
    criterion: Criterion, parameter: str, bounds: tuple[float, float] | None
) -> tuple[float, float]:
    if parameter not in (known := criterion.parameters):
        raise MultiaxError(
            f"{criterion} has no parameter {parameter!r}. {suggest(parameter, known)}"
        )
    if bounds is None:
        present = finite(known[parameter], f"with no bounds, {parameter}")
        bounds = (present - max(abs(present), 1), present + max(abs(present), 1))
    ends = sorted({finite(bound, "a bound") for bound in bounds})
    if len(ends) != 2:
        raise MultiaxError(f"the bounds of {parameter} are two different numbers, not {bounds}")
    return ends[0], ends[1]


def fit_parameter(
    criterion: str | Criterion,
    parameter: str,
    dataset: PathLike | Dataset,
    *,
    material: str | None = None,
    bounds: tuple[float, float] | None = None,
    estimate: bool = False,
) -> ParameterFit:
    """The value with the least squared error index on a dataset's tests, or on one material's.

    The default bounds are the present value plus and minus its size, or 1 if that is more.
    """
    from scipy.optimize import minimize_scalar

    criterion, dataset = find_criterion(criterion), find_dataset(dataset)
    if material is not None and material not in dataset.materials:
        raise MultiaxError(
            f"{dataset.name} has no material {material!r}. {suggest(material, dataset.materials)}"
        )
    tests = [t for t in dataset.tests if t.at_fatigue_limit and material in (None, t.material.name)]
    chosen = Dataset(dataset.name, tuple(tests))
    chosen = with_estimates(chosen) if estimate else chosen
    low, high = parameter_bounds(criterion, parameter, bounds)

    def trials_at(value: float) -> list[Trial]:
        return run_trials(criterion.configure(**{parameter: float(value)}), criterion.name, chosen)

    values = np.linspace(low, high, _SCANNED_VALUES)
    scan = [trials_at(value) for value in values]
    errors = np.array([[trial.error_index for trial in trials] for trials in scan])
    usable = ~np.isnan(errors).all(axis=0)
    if not usable.any():
        reason = scan[0][0].skipped if tests else "none is at the fatigue limit"
        raise MultiaxError(f"{criterion} can judge none of these tests: {reason}")

    def cost(indexes: object) -> float:
        """A value must not win by refusing a test."""
        return float(np.nan_to_num(np.mean(np.asarray(indexes)[usable] ** 2), nan=1e300))

    costs = np.array([cost(row) for row in errors])
    if np.ptp(costs) <= 1e-12 * costs.min():
        raise MultiaxError(f"these tests cannot fix {parameter}: it changes nothing on them")
    best = int(costs.argmin())
    found = minimize_scalar(
        lambda value: cost([trial.error_index for trial in trials_at(value)]),
        bounds=(values[max(best - 1, 0)], values[min(best + 1, len(values) - 1)]),
        options={"xatol": 1e-8 * (high - low)},
    )
    value = float(found.x)
    if min(value - low, high - value) < 1e-4 * (high - low):
        warn(f"the best {parameter} is at a bound, {value:.4g}; a better one may lie beyond it")
    return ParameterFit(
        criterion.configure(**{parameter: value}),
        value,
        math.sqrt(found.fun),
        tuple(test.name for test, used in zip(tests, usable, strict=True) if used),
        {t.test: t.skipped for t, used in zip(scan[best], usable, strict=True) if not used},
    )
