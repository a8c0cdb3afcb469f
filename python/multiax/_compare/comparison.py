"""The result of a comparison, and the function that makes one."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from typing import Any

from .._base.door import show
from .._base.errors import MultiaxError
from .._base.optional import optional
from .._io.bundled import find_dataset
from .._io.output import as_json, replacing, write_csv
from .._io.text import PathLike
from .._loads.frames import frame_of
from .._materials.dataset import Dataset
from .._plugins import registry
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion
from .._running.parallel import Progress, count_workers, instruction_set, reporting
from .ranking import Ranking, rank
from .runners import Bench, Job, Results, in_threads
from .statistics import MEASURES, splits, summarise
from .trials import Trial, with_estimates

Method = Criterion | CountingVariable


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Each dataset is reported on its own, because they overlap."""

    methods: dict[str, Method]
    datasets: dict[str, Dataset]
    _trials: dict[str, dict[str, list[Trial]]]  # by dataset, then by method

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One for each dataset, criterion and test."""
        return [
            dict(vars(t))
            for by_method in self._trials.values()
            for own in by_method.values()
            for t in own
        ]

    @property
    def skipped(self) -> list[dict[str, Any]]:
        """The rows that give a reason under "skipped"."""
        return [row for row in self.rows if row["skipped"]]

    @cached_property
    def rankings(self) -> list[Ranking]:
        """For each dataset: by load error, error index, life ratio and plane angle."""
        return [
            ranking
            for dataset, trials in self._trials.items()
            for measure in MEASURES
            for ranking in rank(dataset, trials, measure)
        ]

    @property
    def statistics(self) -> list[dict[str, Any]]:
        """Each criterion's figures on the tests it could do: on all, and on groups of them."""
        return [
            {"dataset": dataset, "criterion": name, "by": by, "group": group, "measure": measure}
            | figures
            for dataset, trials in self._trials.items()
            for name, own in trials.items()
            for measure in MEASURES
            for by, group, part in splits(own, measure)
            if (figures := summarise(part, measure))
        ]

    def to_pandas(self) -> Any:
        """The rows as a DataFrame."""
        return optional("pandas", "pandas", "to_pandas").DataFrame(self.rows)

    def to_csv(self, path: PathLike) -> None:
        """The rows. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
        with replacing(path) as draft:
            write_csv(
                draft, [f.name for f in fields(Trial)], (list(row.values()) for row in self.rows)
            )

    def to_json(self, path: PathLike) -> None:
        """Rankings, statistics and rows."""
        with replacing(path) as draft:
            draft.write_text(as_json(as_data(self)), encoding="utf-8")

    def to_html(self, path: PathLike) -> None:
        """One self-contained report, with pictures."""
        page = show("comparison_report").render(self)
        with replacing(path) as draft:
            draft.write_text(page, encoding="utf-8")

    def __repr__(self) -> str:
        return str(show("comparison_tables").as_text(self))

    def _repr_html_(self) -> str:
        return str(show("comparison_tables").as_markup(self))


def trials_on(comparison: Comparison, dataset: str) -> dict[str, list[Trial]]:
    """By method."""
    return comparison._trials[dataset]


def developed_here(comparison: Comparison, dataset: str, method: str) -> bool:
    tests = comparison.datasets[dataset]
    tables = getattr(comparison.methods[method], "developed_on", ())
    return bool({tests.name, *tests.tables} & set(tables))


def as_data(comparison: Comparison) -> dict[str, Any]:
    return {
        "datasets": {
            name: {
                "tests": len(d),
                "credit": d.credit,
                "developed_on_it": [
                    m for m in comparison.methods if developed_here(comparison, name, m)
                ],
            }
            for name, d in comparison.datasets.items()
        },
        "rankings": [asdict(ranking) for ranking in comparison.rankings],
        "statistics": comparison.statistics,
        "rows": comparison.rows,
    }


def compare(
    criteria: str | Method | Iterable[str | Method] | None = None,
    datasets: PathLike | Dataset | Iterable[PathLike | Dataset] | None = None,
    *,
    estimate: bool | None = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Comparison:
    """Judge criteria on bundled tests, given by name, or on your own, given by path.

    By default that is every installed criterion, on "vu2010". "limits" and "lives" hold all the
    bundled tests, each once. On those two and by default, missing repeated strengths are estimated;
    on other datasets that you name, only if `estimate` is true.
    "variance" can stand among the criteria, to be judged on crack planes.
    """
    return compare_by(in_threads, criteria, datasets, estimate, workers, progress)


def compare_by(
    runner: Callable[[Bench, Sequence[Job], int], Results],
    criteria: Any,
    datasets: Any,
    estimate: bool | None,
    workers: int | None,
    progress: Progress,
) -> Comparison:
    instruction_set()
    chosen = [
        find_dataset(each)
        for each in _listed("vu2010" if datasets is None else datasets, "datasets")
    ]
    named, estimated = {}, {}
    for name, dataset in zip(_distinct([each.name for each in chosen]), chosen, strict=True):
        estimated[name] = (datasets is None or dataset.is_pool) if estimate is None else estimate
        named[name] = replace(with_estimates(dataset) if estimated[name] else dataset, name=name)
    wanted = registry.criteria().values() if criteria is None else _listed(criteria, "criteria")
    methods = _label([registry.find(each, Criterion, CountingVariable) for each in wanted])

    jobs = [(method, label, name) for label, method in methods.items() for name in named]
    trials: dict[str, dict[str, list[Trial]]] = {name: {} for name in named}
    running = runner(Bench(named, estimated), jobs, count_workers(workers))
    with reporting(progress) as report, closing(running):
        for done, ((_, label, name), own) in enumerate(zip(jobs, running, strict=True), 1):
            trials[name][label] = own
            report(done, len(jobs))
    return Comparison(methods, named, trials)


def _listed(given: Any, what: str) -> list[Any]:
    single = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    single = single or frame_of(given, what) is not None
    if not (items := [given] if single else list(given)):
        raise MultiaxError(f"the list of {what} is empty")
    return items


def _label(methods: list[Method]) -> dict[str, Method]:
    """By name, with the parameters of those that share one."""
    counts = Counter(method.name for method in methods)
    labels = []
    for method in methods:
        settings = ",".join(
            f"{key}={value}" for key, value in method.parameters.items() if value is not None
        )
        name = method.name or type(method).__name__
        labels.append(f"{name}:{settings}" if counts[method.name] > 1 and settings else name)
    return dict(zip(_distinct(labels), methods, strict=True))


def _distinct(names: list[str]) -> list[str]:
    repeats = [names[: i + 1].count(name) for i, name in enumerate(names)]
    return [name if n == 1 else f"{name} ({n})" for name, n in zip(names, repeats, strict=True)]
