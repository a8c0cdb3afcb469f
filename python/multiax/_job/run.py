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
from .._base.numbers import Floats, Ints
from .._base.optional import optional
from .._cracks.explanation import severity as severity_of
from .._running.parallel import Progress, count_workers, reporting, thread_pool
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

    def worst_first(self) -> Ints:
        """The points that have a result."""
        return np.argsort(-self.severity, kind="stable")[
            : np.count_nonzero(~np.isnan(self.severity))
        ]


def quantities_of(job: Job) -> list[str]:
    """The first ranks the points."""
    factor = ["safety_factor"] * ("target_repeats" in job.analyse.keywords)
    return [*factor, *_QUANTITIES[job.analysis], *["life"] * bool(job.loadings[0].length)]


def run_job(job: Job, executor: Executor, workers: int, progress: Progress) -> dict[str, Results]:
    """A point that lies in several regions, or has several frequencies, gets its worst result."""
    count = len(job.model.ids)
    sizes = [int((points & ~job.model.missing).sum()) for _, points in job.materials.values()]
    total, done = sum(sizes) * len(job.criteria) * len(job.loadings), 0
    for criterion in job.criteria.values():  # refuse a wrong material now, not hours from now
        for material, _ in job.materials.values():
            with muted():
                job.analyse(np.zeros((0, 1, 6)), material, criterion)

    results = {label: Results({}, np.full(count, np.nan)) for label in job.criteria}
    regions = list(zip(job.materials.values(), sizes, strict=True))
    with reporting(progress, _advice_on(job)) as report:
        for loading, ((material, points), size) in product(job.loadings, regions):
            stress, columns = job.part.stress(loading, material, points)
            if loading.frequency is not None:
                columns["frequency"] = np.full(count, loading.frequency)
            for label, criterion in job.criteria.items():
                result = job.analyse(
                    stress,
                    material,
                    criterion,
                    executor=executor,
                    workers=workers,
                    progress=lambda part, _, before=done: report(before + part, total),
                )
                shares = (
                    result.shares if job.analysis == "damage" and loading.has_named_events else {}
                )
                own = columns | {f"share_{name}": share for name, share in shares.items()}
                _merge(results[label], result, quantities_of(job), own)
                done += size
    return results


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


def _merge(merged: Results, result: Any, quantities: Sequence[str], more: dict[str, Any]) -> None:
    severity = severity_of(result, quantities[0])
    merged.estimated.update(result.estimated)
    worse = ~np.isnan(severity) & ~(severity <= merged.severity)
    merged.severity[worse] = severity[worse]
    names = (*quantities, "normal", "in_domain", "endurance_usage", "exact")
    for name, values in ({name: getattr(result, name, None) for name in names} | more).items():
        if values is not None:
            blank = np.full_like(values, np.nan if values.dtype.kind == "f" else 0)
            merged.columns.setdefault(name, blank)[worse] = values[worse]
