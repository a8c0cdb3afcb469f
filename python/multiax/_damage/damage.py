"""The damage that a variable-amplitude history does."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import warn
from .._base.normals import unit_normals
from .._base.numbers import Floats
from .._loads.batch import StressBatch
from .._loads.history import time_of
from .._loads.stress import Chunk, Field, StressLike
from .._materials.material import Material
from .._periodic.overstress import describe_overstress, overstress
from .._periodic.units import doubt_units
from .._planes.sphere import oriented
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion
from .._plugins.law import DamageLaw
from .._running.parallel import Progress, count_workers, map_chunks, reporting
from .method import Method
from .misfit import with_misfit_at
from .point import PointDamage
from .rainflow import Records

_SAMPLES_PER_CHUNK = 1024
_MOST_POINTS_PER_CHUNK = 16
_PROGRESS_STEPS = 1000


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


@dataclass
class _PointResult:
    repeats: float
    damage: float
    normal: Floats | None
    in_domain: bool
    score: float
    endurance_usage: float
    overstress: float
    table: Records | None
    problems: dict[str, str]  # by kind, so that each kind is reported once


def damage(
    history: StressLike,
    material: Material,
    criterion: str | Criterion,
    *,
    counting: str | CountingVariable | None = None,
    law: str | DamageLaw = "miner",
    planes: ArrayLike | None = None,
    time: ArrayLike | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Damage:
    """Count the cycles of a repeating history, (..., steps, 6), and add up their damage.

    `counting` is by default "normal_and_shear" for a `PlaneCriterion` and "deviatoric" otherwise.
    `planes` gives (k, 3) normals, of which the worst is reported, in place of a search.
    `time` gives the times of uneven steps; a history from `read_history` brings its own.
    """
    method = Method(material, criterion, counting, law)
    if planes is not None:
        method.require_planes("planes=")
    normals = None if planes is None else unit_normals(planes, "planes")
    field = Field.of(history)
    doubt_units(history, field, material)
    task = partial(_damage_chunk, method, normals, time_of(history, time, field.steps))
    size = min(_MOST_POINTS_PER_CHUNK, max(1, _SAMPLES_PER_CHUNK // field.steps))
    threads = count_workers(workers)
    if executor is None and 0 < len(field.points) < threads * size:
        results = _share_each_point(task, field, threads, progress)
    else:
        parts = map_chunks(partial(task, 1, _ignore), field, size, workers, executor, progress)
        results = [result for part in parts for result in part]

    problems = {kind: text for result in results[::-1] for kind, text in result.problems.items()}
    excesses = describe_overstress([np.array([r.overstress for r in results])], field, material)
    whole, doubt = _assemble(method, field, results)
    if sentences := [*problems.values(), *excesses, *filter(None, [doubt])]:
        warn(". ".join(sentences))
    return whole


def _share_each_point(
    task: Callable[..., list[_PointResult]], field: Field, threads: int, progress: Progress
) -> list[_PointResult]:
    """With too few points to go round, all threads work on one at a time."""
    total, done = _PROGRESS_STEPS * len(field.points), 0.0
    with reporting(progress) as report:

        def advance(share: float) -> None:
            nonlocal done
            done += _PROGRESS_STEPS * share
            report(min(int(done), total), total)

        results = [result for chunk in field.chunks(1) for result in task(threads, advance, chunk)]
        report(total, total)
    return results


def _ignore(share: float) -> None:
    """Progress within a point goes unreported when whole points are shared out."""


def _damage_chunk(
    method: Method,
    planes: Floats | None,
    time: Floats | None,
    workers: int,
    advance: Callable[[float], object],
    chunk: Chunk,
) -> list[_PointResult]:
    batch, results = StressBatch.of(chunk, time), []
    for index in range(len(batch)):
        whole = batch if len(batch) == 1 else batch.take(np.array([index]))
        point = PointDamage(method, whole, workers, advance)
        outcome = point.worst(planes)
        table, (excess,) = outcome.tally.table(), overstress(whole, method.material)
        results.append(
            _PointResult(
                outcome.repeats,
                float(table["damage"].sum()),
                outcome.normal,
                bool(table["in_domain"].all() and not excess and not outcome.refusal),
                outcome.score,
                float(outcome.tally.lives.endurance_usage.max(initial=0)),
                float(excess),
                table,
                point.problems(),
            )
        )
    worst = max(results, key=lambda result: result.score)
    for result in results:
        result.table = result.table if result is worst else None
    return results


def _assemble(method: Method, field: Field, results: list[_PointResult]) -> tuple[Damage, str]:
    """With a doubt about the law, or none."""

    def spread(name: str, fill: Any) -> Any:
        return field.spread([np.array([getattr(result, name)]) for result in results], fill)

    normal = None
    if hasattr(method.criterion, "indicator") or any(r.normal is not None for r in results):
        rows = [np.full(3, np.nan) if r.normal is None else r.normal for r in results]
        normal = field.spread([oriented(row[None]) for row in rows], np.nan, (3,))
    table, worst_point = None, None
    if results:
        worst = int(np.argmax([result.score for result in results]))
        table = results[worst].table
        worst_point = tuple(map(int, np.unravel_index(field.points[worst], field.shape)))
    law, doubt = method.law, ""
    if table is not None:
        law, doubt = with_misfit_at(law, table, method.material)
    whole = Damage(
        method.criterion.name,
        method.counting.name,
        law,
        repeats=spread("repeats", np.nan),
        damage=spread("damage", np.nan),
        normal=normal,
        in_domain=spread("in_domain", False),
        cycles=table,
        worst_point=worst_point,
        estimated=method.estimated,
        endurance_usage=spread("endurance_usage", np.nan),
    )
    return whole, doubt
