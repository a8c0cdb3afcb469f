"""Spends the full search only where it matters: ever closer looks at ever fewer points."""

from functools import partial

import numpy as np

from .._base.numbers import Floats, Ints
from .._running.parallel import Report, points_per_chunk
from .estimates import CLOSE, CLOSEST, close_look, first_look
from .findings import Crew, Findings, search_chunk
from .method import Method

# The factor by which each look is taken to fall short of the full search, at most. The last grows
# if a hot spot shows more.
_SHORTFALLS = (2.0, 1.5, 1.12)
_USAGE_SHORTFALL = 1.1  # of the usage of a point with no damage
_CLOSE_RANGE = 10  # of the worst damage
_POINTS_PER_CLOSE_LOOK = 16
_MOST_RIVALS = 200  # beyond the hot spots: a uniform part could have thousands
_SHARES = np.cumsum([0, 0.7, 0.1, 0.05, 0.15])  # of the time, for each stage


def search_in_stages(
    method: Method,
    time: Floats | None,
    crew: Crew,
    findings: Findings,
    hot_spots: int,
    report: Report,
) -> None:
    """What is done, and in which order, depends only on the results, never on who computes them."""
    rows, count, reported = findings.rows, len(findings.rows), 0

    def stage(number: int) -> Report:
        def report_stage(done: int, total: int) -> None:
            nonlocal reported
            share = np.interp(number + done / total, range(len(_SHARES)), _SHARES)
            reported = max(reported, min(int(share * count), count - 1))
            report(reported, count)

        return report_stage

    if not count:
        return
    hot_spots, size = min(max(hot_spots, 1), count), points_per_chunk(crew.field.corner_count)
    crew.update(findings, np.arange(count), partial(first_look, method, time), size, stage(0))
    for number, effort in enumerate((CLOSE, CLOSEST) if method.by_plane else (), 1):
        floor = _last_of_best(rows["score"], hot_spots)
        if effort is CLOSE:
            floor = min(floor, rows["score"].max() / _CLOSE_RANGE)
        close = np.flatnonzero(~rows["exact"] & (rows["score"] * _SHORTFALLS[number - 1] >= floor))
        task = partial(close_look, method, time, effort)
        crew.update(findings, close, task, min(size, _POINTS_PER_CLOSE_LOOK), stage(number))
    _search_hot_spots(method, time, crew, findings, hot_spots, stage(3))
    if not rows["in_domain"].all() and "range" not in findings.problems:
        place = crew.field.name(crew.field.points[rows["in_domain"].argmin()])
        findings.problems["range"] = (
            f"Some lives are outside the range of {method.criterion}, first{place}"
        )
    report(count, count)


def _search_hot_spots(
    method: Method,
    time: Floats | None,
    crew: Crew,
    findings: Findings,
    hot_spots: int,
    report: Report,
) -> None:
    """Until no estimate could be hiding one of them."""
    rows, task = findings.rows, partial(search_chunk, method, None, time)
    shortfall, allowed = _SHORTFALLS[-1] if method.by_plane else 1.05, hot_spots + _MOST_RIVALS
    while len(rivals := _rivals(findings, hot_spots, shortfall)):
        if allowed <= 0:
            findings.problems["rivals"] = (
                f"{len(rivals):,} more points are about as bad as the hot spots, and have only an "
                "estimate. Raise hot_spots to search them too"
            )
            return
        chosen = np.sort(rivals[: min(allowed, max(hot_spots, 4))])
        before, allowed = rows["score"][chosen], allowed - len(chosen)
        crew.search(findings, chosen, task, report)
        known = (before > 0) & np.isfinite(rows["score"][chosen])
        shortfall = max(
            shortfall, 1.05 * (rows["score"][chosen][known] / before[known]).max(initial=0)
        )


def _rivals(findings: Findings, hot_spots: int, shortfall: float) -> Ints:
    """The points not yet searched that may be among the worst, the worst first."""
    scores, searched = findings.rows["score"], findings.rows["searched"]
    highest = np.where(
        scores > 0, scores * shortfall, np.minimum((scores + 1) * _USAGE_SHORTFALL - 1, 0)
    )
    floor = _last_of_best(scores, hot_spots)
    may_rise = (highest > floor) | (np.argsort(np.argsort(-scores, kind="stable")) < hot_spots)
    rivals = np.flatnonzero(~searched & may_rise)
    return rivals[np.argsort(-scores[rivals], kind="stable")]


def _last_of_best(scores: Floats, count: int) -> float:
    return float(np.partition(scores, -count)[-count])
