"""The life under a periodic stress."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from .._base.door import Brief
from .._base.errors import MultiaxError, warn
from .._base.numbers import Floats
from .._loads.batch import StressBatch
from .._loads.large_cycles import count_large_cycles
from .._loads.stress import Field, StressLike
from .._materials.material import Material, estimated_among
from .._planes.reductions import TOLERANCE, checked_tolerance
from .._plugins.calibration import Calibration
from .._plugins.criterion import Criterion
from .._plugins.registry import find_criterion
from .._running.parallel import Progress
from .assess import spread_normals
from .inertia import doubt_inertia
from .life_over_planes import LifeOverPlanes, Lives
from .overstress import describe_overstress, overstress
from .pruning import map_batches
from .units import doubt_units

_MOST_CYCLES = 10  # in the common period of a load of several frequencies


@dataclass(frozen=True, eq=False, repr=False)
class Life(Brief):
    """Each value has the shape of the points; one point gives plain numbers."""

    criterion: str
    cycles: Any
    """Periods to a crack: infinite below the endurance limit, 0 if even one is too many."""
    normal: Floats | None
    """(..., 3): the critical plane at that life, or None if the criterion has none."""
    in_domain: Any
    """False where that life is outside the criterion's published range or is 0, or beyond Rm."""
    estimated: tuple[str, ...]
    """The strengths behind this result that are estimates."""
    endurance_usage: Any = None
    """Where the life is infinite, the usage at the endurance limit; elsewhere NaN."""
    basis: tuple[str, ...] = ()
    """Each estimate and factor that went into the strengths, in words."""

    @property
    def overloaded(self) -> Any:
        """Whether the load is too high for even one cycle."""
        return self.cycles == 0


def life(
    stress: StressLike,
    material: Material,
    criterion: str | Criterion,
    *,
    tolerance: float = TOLERANCE,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Life:
    """The first number of cycles at which the usage, read off the S-N curves, reaches 1.

    The whole history is one cycle. Use `damage` for a history of many.
    `tolerance` is that of the usage, as in `assess`; the life is about ten times as sensitive.
    """
    criterion = find_criterion(criterion)
    calibration = Calibration(criterion, material)
    calibration.require_curves("a life")
    field = Field.of(stress)
    if field.schedule:
        raise MultiaxError("a duty cycle is no single cycle: give it to `damage`, not to `life`")
    doubt_units(stress, field, material)
    doubt_inertia(field, criterion)
    task = partial(_solve_batch, criterion, calibration, checked_tolerance(tolerance))
    solved = map_batches(task, criterion, field, workers, executor, progress)

    parts = [part for part, _ in solved]
    inside = [part.in_domain(calibration) & (excess == 0) for part, excess in solved]
    result = Life(
        criterion.name,
        cycles=field.spread([part.cycles for part in parts], np.nan),
        normal=spread_normals(field, [part.normals for part in parts], criterion),
        in_domain=field.spread(inside, False),
        estimated=estimated_among(material, criterion.requires),
        basis=material.provenance.notes,
        endurance_usage=field.spread([part.endurance_usage for part in parts], np.nan),
    )
    overloads = [
        describe_overload(field.name(point), criterion)
        for point in np.flatnonzero(result.overloaded)[:1]
    ]
    departures = filter(None, (part.describe_departure(calibration) for part in parts))
    excesses = describe_overstress([excess for _, excess in solved], field, material)
    records = _describe_record(field, np.ravel(result.cycles))
    if problems := [*records, *overloads, *islice(departures, 1), *excesses]:
        warn(". ".join(problems))
    return result


def describe_overload(place: str, criterion: Criterion) -> str:
    return f"The load{place} is too high for even one cycle by {criterion}: its life is given as 0"


def _solve_batch(
    criterion: Criterion, calibration: Calibration, tolerance: float, batch: StressBatch
) -> tuple[Lives, Floats]:
    lives = LifeOverPlanes(criterion, calibration, batch, tolerance).search()
    return lives, overstress(batch, calibration.material)


def _describe_record(field: Field, cycles: Floats) -> list[str]:
    """A sentence if the history with the shortest life is many cycles, or none."""
    if field.steps <= 2 * _MOST_CYCLES or not np.isfinite(cycles).any():
        return []
    point = np.nanargmin(cycles)
    count = count_large_cycles(field.chunk(np.array([point])).stress[0])
    if count <= _MOST_CYCLES:
        return []
    return [
        f"The history{field.name(point)} holds many cycles, {count:,} of them large, but `life` "
        "takes all of it as one and so gives too long a life. Use `damage`, which counts them"
    ]
