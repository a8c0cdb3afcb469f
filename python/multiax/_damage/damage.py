"""The damage that a variable-amplitude history does."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base.door import Brief
from .._base.errors import MultiaxError, warn
from .._base.normals import unit_normals
from .._base.numbers import Floats, positive, whole
from .._loads.duty_cycle import BETWEEN, DutyCycle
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
from .._running.parallel import Progress, Report, reporting
from .findings import Crew, Findings, search_chunk
from .method import Method
from .misfit import with_misfit_at
from .rainflow import Records
from .safety import Target
from .staged import factors_in_stages, search_in_stages


@dataclass(frozen=True, eq=False, repr=False)
class Damage(Brief):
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
    safety_factor: Any = None
    """The largest multiplier on the stress with which `target_repeats` are still reached."""
    shares: Mapping[str, Any] | None = None
    """Of a duty cycle: each event's share of the Miner sum, and that of "between events"."""
    life: Any = None
    """Of a duty cycle with a length: `repeats` times that, in `unit`."""
    unit: str = ""
    basis: tuple[str, ...] = ()
    """Each estimate and factor that went into the strengths, in words."""


def damage(
    history: StressLike | DutyCycle,
    material: Material,
    criterion: str | Criterion,
    *,
    counting: str | CountingVariable | None = None,
    law: str | DamageLaw = "miner",
    planes: ArrayLike | None = None,
    time: ArrayLike | None = None,
    search: Literal["full", "staged"] = "full",
    hot_spots: int = 10,
    allowed_sum: float = 1.0,
    target_repeats: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
) -> Damage:
    """Count the cycles of a repeating history, (..., steps, 6), and add up their damage.

    `counting` is by default "normal_and_shear" for a `PlaneCriterion` and "deviatoric" otherwise.
    `planes` gives (k, 3) normals, of which the worst is reported, in place of a search.
    `time` gives the times of uneven steps; a history from `read_history` brings its own.
    `search="staged"` gives the full search only to the worst `hot_spots` points, and their rivals.
    `allowed_sum` is the damage at which the part cracks, and multiplies `repeats`.
    `target_repeats` is the life for which `safety_factor` is found.
    """
    if search not in ("full", "staged"):
        raise MultiaxError(f"search must be 'full' or 'staged', not {search!r}")
    if search == "staged" and planes is not None:
        raise MultiaxError("planes= leaves nothing to search, so it cannot go with search='staged'")
    hot_spots = whole(hot_spots, "hot_spots", least=0)
    allowed_sum = positive(allowed_sum, "allowed_sum")
    target = None if target_repeats is None else positive(target_repeats, "target_repeats")
    method = Method(material, criterion, counting, law)
    if planes is not None:
        method.require_planes("planes=")
    normals = None if planes is None else unit_normals(planes, "planes")
    field = Field.of(history)
    doubt_units(history, field, material)
    if field.schedule and time is not None:
        raise MultiaxError(
            "the events of a duty cycle bring their own times: give each as a History"
        )
    time = time_of(history, time, field.steps)
    crew, findings = Crew(field, workers, executor), Findings.blank(len(field.points))
    rows, factors = np.arange(len(field.points)), None
    with reporting(progress, _advice_on(method, field, search)) as report:
        first, second = _shared(report, len(rows)) if target else (report, report)
        if search == "staged":
            search_in_stages(method, time, crew, findings, hot_spots, first)
        else:
            crew.search(findings, rows, partial(search_chunk, method, normals, time), first)
        if target:
            aim = Target(method, target / allowed_sum, time)
            if search == "staged":
                factors = factors_in_stages(aim, crew, findings, hot_spots, second)
            else:
                factors = crew.values(rows, partial(aim.exact, normals), 1, second)
    findings.rows["repeats"] *= allowed_sum

    law, doubt = method.law, ""
    if findings.worst is not None:
        law, doubt = with_misfit_at(law, findings.worst[1], material)
    excesses = describe_overstress([findings.rows["overstress"]], field, material)
    if sentences := [*findings.problems.values(), *excesses, *filter(None, [doubt])]:
        warn(". ".join(sentences))
    result = _assemble(method, law, field, findings)
    if factors is not None:
        result = replace(result, safety_factor=field.spread([factors], np.nan))
    return _with_events(result, field, findings)


def _shared(report: Report, count: int) -> tuple[Report, Report]:
    """For the search, and for the safety factors, which take about three times as long."""

    def part(start: float, share: float, done: int, total: int) -> object:
        return report(int(count * (start + share * done / max(total, 1))), max(count, 1))

    return partial(part, 0, 0.25), partial(part, 0.25, 0.75)


def _with_events(result: Damage, field: Field, findings: Findings) -> Damage:
    if (schedule := field.schedule) is None:
        return result
    names = (*schedule.names, BETWEEN)
    shares = np.full((len(findings.rows), len(names)), np.nan)
    shares[findings.rows["damage"] == 0] = 0
    for row, own in findings.shares.items():
        shares[row] = own
    return replace(
        result,
        shares={name: field.spread([shares[:, i]], np.nan) for i, name in enumerate(names)},
        life=schedule.length and result.repeats * schedule.length,
        unit=schedule.unit,
    )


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
        basis=method.material.provenance.notes,
    )
