"""The usage of a material under a stress cycle."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._base.door import Brief
from .._base.errors import warn
from .._base.numbers import Floats
from .._loads.batch import StressBatch
from .._loads.stress import Field, StressLike
from .._materials.material import Material, estimated_among
from .._planes.reductions import TOLERANCE, Search, StandardPlanes, checked_tolerance
from .._planes.sphere import oriented
from .._plugins.calibration import Calibration
from .._plugins.criterion import Criterion, usage
from .._plugins.registry import find_criterion
from .._running.parallel import Progress, points_per_chunk
from .inertia import doubt_inertia
from .overstress import describe_overstress, overstress
from .pruning import map_batches
from .safety import safety_factors
from .units import doubt_units


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Brief):
    """Each value has the shape of the points; one point gives plain numbers."""

    criterion: str
    usage: Any
    """1 at the fatigue strength; NaN at masked points."""
    safety_factor: Any
    """The multiplier on the load that brings the usage to 1; infinite if none does."""
    normal: Floats | None
    """(..., 3): the critical plane, or None if the criterion has none."""
    in_domain: Any
    """False where the criterion was used outside its published range, or the stress exceeds Rm."""
    estimated: tuple[str, ...]
    """The strengths behind this result that are estimates."""
    basis: tuple[str, ...] = ()
    """Each estimate and factor that went into the strengths, in words."""

    @property
    def error_index(self) -> Any:
        """100 (usage - 1): for a test at the fatigue strength, positive is conservative."""
        return 100 * (self.usage - 1)

    @property
    def load_error(self) -> Any:
        """100 (1 / safety_factor - 1): by how many per cent the load is above the limit.

        Unlike the error index, it is the same for a criterion and for any power of it.
        """
        return load_error(self.safety_factor)


def load_error(safety_factor: Any) -> Any:
    with np.errstate(divide="ignore"):
        error = 100 * (1 / np.asarray(safety_factor) - 1)
    return error if error.ndim else float(error)


def assess(
    stress: StressLike,
    material: Material,
    criterion: str | Criterion,
    *,
    cycles: float | None = None,
    hold_mean: bool = False,
    tolerance: float = TOLERANCE,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Assessment:
    """Judge a periodic stress, (..., steps, 6) or (..., steps, 3, 3), against the fatigue strength.

    `cycles` is the life at which S-N curves are read; by default their endurance limits are used.
    With `hold_mean`, the safety factor multiplies only the alternating part of the load.
    `tolerance` is the fraction by which the search over planes may fall short of the usage.
    `progress` is True for a bar, or a function of the work done and the total.
    """
    criterion = find_criterion(criterion)
    calibration = Calibration(criterion, material)
    log_life = calibration.read_at(cycles)
    field = Field.of(stress)
    doubt_units(stress, field, material)
    doubt_inertia(field, criterion)
    task = partial(
        _assess_batch, criterion, calibration, log_life, hold_mean, checked_tolerance(tolerance)
    )
    parts = map_batches(task, criterion, field, workers, executor, progress)

    usages = [part[0] for part in parts]
    in_range = bool(calibration.in_domain(log_life)[0])
    result = Assessment(
        criterion.name,
        usage=field.spread(usages, np.nan),
        safety_factor=field.spread([part[1] for part in parts], np.nan),
        normal=spread_normals(field, [part[2] for part in parts], criterion),
        in_domain=field.spread([in_range & np.isfinite(p[0]) & (p[3] == 0) for p in parts], False),
        estimated=estimated_among(material, criterion.requires),
        basis=material.provenance.notes,
    )
    problems = [] if in_range else [calibration.describe_departure(log_life[0])]
    for point in np.flatnonzero(np.isinf(result.usage))[:1]:
        place = field.name(point)
        problems.append(f"The load{place} is outside the domain of {criterion}: usage is infinite")
    problems += describe_overstress([part[3] for part in parts], field, material)
    if problems:
        warn(". ".join(problems))
    return result


def usage_only(
    stress: StressLike, material: Material, criterion: Criterion, cycles: float | None = None
) -> tuple[Any, Any]:
    """The usage and `in_domain`: one thread, no safety factor."""
    calibration = Calibration(criterion, material)
    log_life = calibration.read_at(cycles)
    field, constants = Field.of(stress), calibration.constants(log_life)
    in_range, usages, inside = calibration.in_domain(log_life), [], []
    for batch in map(StressBatch.of, field.chunks(points_per_chunk(field.steps))):
        usages.append(usage(criterion, Search(StandardPlanes(batch)), constants))
        inside.append(in_range & (overstress(batch, material) == 0))
    return field.spread(usages, np.nan), field.spread(inside, False)


def spread_normals(field: Field, parts: list[Floats | None], criterion: Criterion) -> Floats | None:
    """The chunks' critical planes in the points' shape."""
    found = [oriented(part) for part in parts if part is not None]
    if len(found) < len(parts) or not (parts or hasattr(criterion, "indicator")):
        return None
    return np.asarray(field.spread(found, np.nan, (3,)))


def _assess_batch(
    criterion: Criterion,
    calibration: Calibration,
    log_life: Floats,
    hold_mean: bool,
    tolerance: float,
    batch: StressBatch,
) -> tuple[Floats, Floats, Floats | None, Floats]:
    constants = calibration.constants(log_life)
    search = Search(StandardPlanes(batch), tolerance)
    usages = usage(criterion, search, constants)
    factors = safety_factors(criterion, lambda _: constants, search, usages, hold_mean)
    normals = search.found[0].normals if search.found else None
    return usages, factors, normals, overstress(search.batch, calibration.material)
