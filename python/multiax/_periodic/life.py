"""The life under a periodic stress."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from .._base.errors import warn
from .._base.numbers import Floats
from .._loads.batch import StressBatch
from .._loads.stress import Chunk, Field, StressLike, name_point
from .._materials.material import Material, estimated_among
from .._plugins.calibration import Calibration
from .._plugins.criterion import Criterion
from .._plugins.registry import find_criterion
from .._running.parallel import Progress, map_chunks, points_per_chunk
from .assess import spread_normals
from .life_over_planes import LifeOverPlanes, Lives
from .units import doubt_units


@dataclass(frozen=True, eq=False)
class Life:
    """Each value has the shape of the points; one point gives plain numbers."""

    criterion: str
    cycles: Any
    """Periods to a crack: infinite below the endurance limit, 0 if even one is too many."""
    normal: Floats | None
    """(..., 3): the critical plane at that life, or None if the criterion has none."""
    in_domain: Any
    """False where that life is outside the criterion's published range, or is 0."""
    estimated: tuple[str, ...]
    """The strengths behind this result that are estimates."""

    @property
    def overloaded(self) -> Any:
        """Whether the load is too high for even one cycle."""
        return self.cycles == 0


def life(
    stress: StressLike,
    material: Material,
    criterion: str | Criterion,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Life:
    """The first number of cycles at which the usage, read off the S-N curves, reaches 1.

    The whole history is one cycle. Use `damage` for a history of many.
    """
    criterion = find_criterion(criterion)
    calibration = Calibration(criterion, material)
    calibration.require_curves("a life")
    field = Field.of(stress)
    doubt_units(stress, field, material)
    task = partial(_solve_chunk, criterion, calibration)
    parts = map_chunks(task, field, points_per_chunk(field.steps), workers, executor, progress)

    inside = [part.in_domain(calibration) for part in parts]
    result = Life(
        criterion.name,
        cycles=field.spread([part.cycles for part in parts], np.nan),
        normal=spread_normals(field, [part.normals for part in parts], criterion),
        in_domain=field.spread(inside, False),
        estimated=estimated_among(material, criterion.requires),
    )
    overloads = [
        describe_overload(name_point(int(point), field.shape), criterion)
        for point in np.flatnonzero(result.overloaded)[:1]
    ]
    departures = filter(None, (part.describe_departure(calibration) for part in parts))
    if problems := [*overloads, *islice(departures, 1)]:
        warn(". ".join(problems))
    return result


def describe_overload(place: str, criterion: Criterion) -> str:
    return f"The load{place} is too high for even one cycle by {criterion}: its life is given as 0"


def _solve_chunk(criterion: Criterion, calibration: Calibration, chunk: Chunk) -> Lives:
    return LifeOverPlanes(criterion, calibration, StressBatch.of(chunk)).search()
