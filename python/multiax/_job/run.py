"""Runs a job: every criterion on every region."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import MultiaxError, muted
from .._base.numbers import Bools, Floats, Ints
from .._base.optional import optional
from .._cracks.explanation import severity as severity_of
from .._damage.damage import SearchedPoint, study_damage
from .._damage.points.hot_spots import HotSpots
from .._running.parallel import Progress, Report, count_workers, reporting, thread_pool
from .job import Job

_QUANTITIES = {
    "assess": ("usage", "safety_factor"),
    "life": ("cycles",),
    "damage": ("repeats", "damage"),
}
_SECONDS_TO_CONNECT = 10


@dataclass(frozen=True)
class Results:
    """One criterion's, with a row for each point of the model."""

    columns: dict[str, NDArray[Any]]
    severity: Floats  # NaN where there is no stress
    estimated: set[str] = field(default_factory=set)
    searched: dict[int, tuple[str, SearchedPoint]] = field(default_factory=dict)
    """Of damage: some rows, each with the region that decides it and what the search found."""

    def worst_first(self) -> Ints:
        """The points that have a result."""
        return np.argsort(-self.severity, kind="stable")[
            : np.count_nonzero(~np.isnan(self.severity))
        ]


def quantities_of(job: Job) -> list[str]:
    """The first ranks the points."""
    factor = ["safety_factor"] * ("target_repeats" in job.analyse.keywords)
    return [*factor, *_QUANTITIES[job.analysis], *["life"] * bool(job.loadings[0].length)]


def hot_spots_of(job: Job, results: Results) -> Ints:
    """The rows of the worst separate places, the worst first: at least one."""
    return HotSpots(max(job.hot_spots, 1), job.model.positions, job.spacing).among(results.severity)


def first_to_crack_of(job: Job, results: Results) -> int:
    """The row with the shortest life. Of equal ones, the worst by the job's own ranking."""
    order = results.worst_first()
    if "target_repeats" not in job.analyse.keywords:
        return int(order[0])
    return int(order[results.columns["repeats"][order].argmin()])


def run_job(job: Job, executor: Executor, workers: int, progress: Progress) -> dict[str, Results]:
    """A point that lies in several regions, or has several frequencies, gets its worst result."""
    count = len(job.model.ids)
    for criterion in job.criteria.values():  # refuse a wrong material now, not hours from now
        for material, _ in job.materials.values():
            with muted():
                job.analyse(np.zeros((0, 1, 6)), material, criterion)

    results = {label: Results({}, np.full(count, np.nan)) for label in job.criteria}
    options = job.analyse.keywords | {"executor": executor, "workers": workers}
    if job.analysis == "damage":
        options |= {"positions": job.model.positions, "spacing": job.spacing}
    with reporting(progress, _advice_on(job)) as report:
        _judge(job, results, np.ones(count, bool), options, report)
        # Each region has searched its own hot spots, but those of a neighbour may outrank them.
        for label, own in results.items():
            while len(rough := _estimated_hot_spots(job, own)):
                own.severity[rough] = np.nan
                with muted():
                    wanted = np.isin(np.arange(count), rough)
                    _judge(job, {label: own}, wanted, options | {"search": "full"}, lambda *_: None)
    return results


def _estimated_hot_spots(job: Job, results: Results) -> Ints:
    if "exact" not in results.columns:
        return np.zeros(0, np.int64)
    rows = np.union1d(hot_spots_of(job, results), first_to_crack_of(job, results))
    return np.asarray(rows[~results.columns["exact"][rows]])


def _judge(
    job: Job, results: dict[str, Results], wanted: Bools, options: dict[str, Any], report: Report
) -> None:
    """Merges into `results` those of the wanted points, by each of its criteria."""
    regions = {
        region: (material, judged)
        for region, (material, points) in job.materials.items()
        if (judged := points & wanted & ~job.model.missing).any()
    }
    total = (
        sum(int(judged.sum()) for _, judged in regions.values()) * len(results) * len(job.loadings)
    )
    done = 0

    def report_part(part: int, whole: int) -> None:
        report(done + int(points.sum()) * part // max(whole, 1), total)

    for loading, (region, (material, points)) in product(job.loadings, regions.items()):
        stress, columns = job.part.stress(loading, material, points)
        if loading.frequency is not None:
            columns["frequency"] = np.full(len(points), loading.frequency)
        for label, merged in results.items():
            arguments, searched, own = (stress, material, job.criteria[label]), {}, columns
            if job.analysis == "damage":
                study = study_damage(*arguments, **options, progress=report_part)
                result, searched = study.result, dict(study.searched)
                shares = (result.shares or {}) if loading.has_named_events else {}
                own = columns | {f"share_{name}": share for name, share in shares.items()}
            else:
                result = job.analyse.func(*arguments, **options, progress=report_part)
            worse = _merge(merged, result, quantities_of(job), own)
            for row in [row for row in merged.searched if worse[row]]:
                del merged.searched[row]
            merged.searched.update({r: (region, s) for r, s in searched.items() if worse[r]})
            done += int(points.sum())


@contextmanager
def workforce(scheduler: str | None, workers: int | None) -> Iterator[tuple[Executor, int]]:
    """Local threads or a Dask cluster, and how many tasks that can run at once."""
    if scheduler is None:
        with thread_pool(count_workers(workers)) as pool:
            yield pool, count_workers(workers)
        return
    distributed = optional("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MultiaxError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        if not (threads := sum(client.nthreads().values())):
            raise MultiaxError(f"the Dask scheduler at {scheduler} has no workers")
        yield (
            client.get_executor(pure=False),
            threads if workers is None else count_workers(workers),
        )


def _advice_on(job: Job) -> str:
    if job.analysis == "damage" and job.analyse.keywords.get("search") != "staged":
        return 'search = "staged" in the job file spares all but the hot spots the full search'
    if job.analysis != "damage" and "tolerance" not in job.analyse.keywords:
        return "tolerance = 3e-3 in the job file would shorten it, as would --scheduler"
    return "--scheduler would spread it over a cluster"


def _merge(merged: Results, result: Any, quantities: Sequence[str], more: dict[str, Any]) -> Bools:
    """Returns the points at which this result is the worst so far."""
    severity = severity_of(result, quantities[0])
    merged.estimated.update(result.estimated)
    worse = ~np.isnan(severity) & ~(severity <= merged.severity)
    merged.severity[worse] = severity[worse]
    names = (*quantities, "normal", "in_domain", "endurance_usage", "exact")
    for name, values in ({name: getattr(result, name, None) for name in names} | more).items():
        if values is not None:
            blank = np.full_like(values, np.nan if values.dtype.kind == "f" else 0)
            merged.columns.setdefault(name, blank)[worse] = values[worse]
    return np.asarray(worse)
