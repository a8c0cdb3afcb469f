"""Why one point has the result that it has."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, NotApplicableError, muted, suggest
from .._base.numbers import Floats
from .._damage.damage import damage
from .._loads.history import time_of
from .._loads.one_point import OnePoint
from .._loads.schedule import Schedule
from .._loads.stress import Field, one_history
from .._materials.material import Material
from .._periodic.assess import assess
from .._periodic.life import life
from .._plugins.criterion import Criterion
from .plane_map import PlaneMap, plane_map

# Each analysis, and its value that says how bad a point is.
ANALYSES: dict[str, tuple[Callable[..., Any], str]] = {
    "assess": (assess, "usage"),
    "life": (life, "cycles"),
    "damage": (damage, "repeats"),
}
_FOR_MANY_POINTS = ("search", "hot_spots", "target_repeats", "executor", "progress")
_MOST_CHANNELS = 24


@dataclass(frozen=True)
class Explanation:
    analysis: str
    result: Any  # of this point alone, by the full search
    place: str
    history: Floats
    time: Floats | None
    unit: str
    schedule: Schedule | None
    planes: PlaneMap | None
    without: Mapping[str, float]
    """For each channel, the usage or damage without it, over that with it."""


def severity(result: Any, quantity: str) -> Floats:
    """Larger is worse. Points of infinite life come last, by their margin."""
    values = np.asarray(getattr(result, quantity))
    if quantity == "usage":
        return values
    with np.errstate(divide="ignore"):
        if quantity == "safety_factor":
            return np.asarray(1 / values)
        margin = np.nan_to_num(result.endurance_usage - 1)
        return np.asarray(np.where(values == np.inf, margin, 1 / values))


def find_point(
    stress: Any, material: Material, criterion: Any, analysis: str, point: Any, options: Any
) -> int:
    """The flat index of the given point, or else of the worst."""
    if analysis not in ANALYSES:
        raise MultiaxError(f"unknown analysis {analysis!r}. {suggest(analysis, ANALYSES)}")
    field = Field.of(stress)
    if not len(field.points):
        raise MultiaxError("there is no point with a stress to explain")
    if point is None:
        function, quantity = ANALYSES[analysis]
        result = function(stress, material, criterion, **options)
        return int(np.nanargmax(severity(result, quantity)))
    try:
        flat = int(np.ravel_multi_index(tuple(np.atleast_1d(point)), field.shape))
    except (TypeError, ValueError):
        raise MultiaxError(f"{point!r} is no index of points of shape {field.shape}") from None
    if flat not in field.points:
        raise MultiaxError(f"point {point} has no stress")
    return flat


def explain(
    stress: Any,
    material: Material,
    criterion: str | Criterion,
    analysis: str,
    point: int,
    options: Mapping[str, Any],
) -> Explanation:
    """It gives no warnings, which the analysis itself has given."""
    field, function = Field.of(stress), ANALYSES[analysis][0]
    options = {key: value for key, value in options.items() if key not in _FOR_MANY_POINTS}
    own: Any = OnePoint(field, point)
    with muted():
        result = function(own, material, criterion, **options)
        planes = None
        with suppress(NotApplicableError):
            planes = _map(own, material, criterion, analysis, result, options)
        without = {}
        if 1 < len(field.case_names) <= _MOST_CHANNELS and 0 < _harm(result) < np.inf:
            if analysis == "damage" and planes is not None:
                options = options | {"planes": [result.normal]}
            for case, name in enumerate(field.case_names):
                with suppress(NotApplicableError):
                    other = function(OnePoint(field, point, case), material, criterion, **options)
                    without[name] = _harm(other) / _harm(result)
    return Explanation(
        analysis,
        result,
        field.name(point),
        one_history(own, "an explanation"),
        time_of(stress, options.get("time"), field.steps),
        field.unit or getattr(stress, "unit", None) or "",
        field.schedule,
        planes,
        without,
    )


def _harm(result: Any) -> float:
    if hasattr(result, "usage"):
        return float(result.usage)
    if hasattr(result, "damage"):
        return float(result.damage)
    return 1 / result.cycles if result.cycles else np.inf


def _map(
    stress: Any,
    material: Material,
    criterion: str | Criterion,
    analysis: str,
    result: Any,
    options: Mapping[str, Any],
) -> PlaneMap | None:
    if result.normal is None:
        return None
    if analysis == "assess":
        return plane_map(stress, material, criterion, cycles=options.get("cycles"))
    if analysis == "life":
        return plane_map(stress, material, criterion, cycles=np.clip(result.cycles, 1, 1e30).item())
    shared = {key: options[key] for key in ("counting", "time", "workers") if key in options}
    with suppress(MultiaxError):  # a count that does not go plane by plane has no map
        return plane_map(stress, material, criterion, law="miner", **shared)
    return None
