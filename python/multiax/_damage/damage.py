"""The damage that a variable-amplitude history does."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import MultiaxError, warn
from .._base.normals import unit_normals
from .._base.numbers import Floats, whole
from .._loads.history import time_of
from .._loads.stress import Field, StressLike
from .._materials.material import Material
from .._periodic.overstress import describe_overstress
from .._periodic.units import doubt_units
from .._planes.sphere import oriented
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion
from .._plugins.law import DamageLaw
from .._running.forecast import MORE_WORKERS
from .._running.parallel import Progress, reporting
from .findings import Crew, Findings, search_chunk
from .method import Method
from .misfit import with_misfit_at
from .rainflow import Records
from .staged import search_in_stages


@dataclass(frozen=True, eq=False)
class Damage:
    """Values have the shape of the points; one point gives plain numbers."""

    criterion: str
    counting: str
    law: DamageLaw
    """The law as it was used, with its fitted `parameters` and their `misfit`."""
    repeats: Any
    """Passes of the history to a crack, by the law; 0 if a single cycle is too much."""
    damage: Any
    """The Miner sum of one pass, on the same plane or signal, whatever the law."""
    normal: Floats | None
    """(..., 3): the crack plane, or None if neither criterion nor counting variable has one."""
    in_domain: Any
    """False where a cycle's life is outside the published range or is 0, or beyond Rm."""
    cycles: Records | None
    """The table of counted cycles at `worst_point`, which shows what did the damage."""
    worst_point: tuple[int, ...] | None
    """The index of the point with the fewest repeats."""
    estimated: tuple[str, ...]
    """The strengths behind this result that are estimates."""
    endurance_usage: Any = None
    """Where undamaged, the worst cycle's usage at the endurance limit; else NaN."""
    exact: Any = True
    """Whether `repeats` and `damage` are those of the full search. An estimate errs low."""


def damage(
    history: StressLike,
    material: Material,
    criterion: str | Criterion,
    *,
    counting: str | CountingVariable | None = None,
    law: str | DamageLaw = "miner",
    planes: ArrayLike | None = None,
    time: ArrayLike | None = None,
    search: Literal["full", "staged"] = "full",
    hot_spots: int = 10,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Damage:
    """Count the cycles of a repeating history, (..., steps, 6), and add up their damage.

    `counting` is by default "normal_and_shear" for a `PlaneCriterion` and "deviatoric" otherwise.
    `planes` gives (k, 3) normals, of which the worst is reported, in place of a search.
    `time` gives the times of uneven steps; a history from `read_history` brings its own.
    `search="staged"` gives the full search only to the worst `hot_spots` points, and their rivals.
    """
    if search not in ("full", "staged"):
        raise MultiaxError(f"search must be 'full' or 'staged', not {search!r}")
    if search == "staged" and planes is not None:
        raise MultiaxError("planes= leaves nothing to search, so it cannot go with search='staged'")
    hot_spots = whole(hot_spots, "hot_spots", least=0)
    method = Method(material, criterion, counting, law)
    if planes is not None:
        method.require_planes("planes=")
    normals = None if planes is None else unit_normals(planes, "planes")
    field = Field.of(history)
    doubt_units(history, field, material)
    time = time_of(history, time, field.steps)
    crew, findings = Crew(field, workers, executor), Findings.blank(len(field.points))
    with reporting(progress, _advice_on(method, field, search)) as report:
        if search == "staged":
            search_in_stages(method, time, crew, findings, hot_spots, report)
        else:
            task = partial(search_chunk, method, normals, time)
            crew.search(findings, np.arange(len(field.points)), task, report)

    law, doubt = method.law, ""
    if findings.worst is not None:
        law, doubt = with_misfit_at(law, findings.worst[1], material)
    excesses = describe_overstress([findings.rows["overstress"]], field, material)
    if sentences := [*findings.problems.values(), *excesses, *filter(None, [doubt])]:
        warn(". ".join(sentences))
    return _assemble(method, law, field, findings)


def _advice_on(method: Method, field: Field, search: str) -> str:
    """What would shorten a long run."""
    if search == "full" and len(field.points) > 1:
        return 'search="staged" spares all but the hot spots the full search'
    if not (method.table and method.allowed_sum):
        return (
            "The law 'miner' with a linear criterion, such as 'findley' or 'crossland', is faster"
        )
    return MORE_WORKERS


def _assemble(method: Method, law: DamageLaw, field: Field, findings: Findings) -> Damage:
    rows, normal, table, worst_point = findings.rows, None, None, None
    if hasattr(method.criterion, "indicator") or not np.isnan(rows["normal"]).all():
        normal = field.spread([oriented(rows["normal"])], np.nan, (3,))
    if findings.worst is not None:
        row, table = findings.worst
        worst_point = tuple(map(int, np.unravel_index(field.points[row], field.shape)))
    return Damage(
        method.criterion.name,
        method.counting.name,
        law,
        repeats=field.spread([rows["repeats"]], np.nan),
        damage=field.spread([rows["damage"]], np.nan),
        normal=normal,
        in_domain=field.spread([rows["in_domain"] & (rows["overstress"] == 0)], False),
        cycles=table,
        worst_point=worst_point,
        estimated=method.estimated,
        endurance_usage=field.spread([rows["endurance_usage"]], np.nan),
        exact=field.spread([rows["exact"]], False),
    )
