"""Spends the full search only where it matters: ever closer looks at ever fewer points."""

from functools import partial

import numpy as np

from .._base.numbers import Floats, Ints
from .._running.parallel import Report, points_per_chunk
from .estimates import CLOSE, CLOSEST, FIRST, close_look, first_look
from .findings import Crew, Findings, search_chunk
from .method import Method
from .safety import Target

# The factor by which each look is taken to fall short of the full search, at most. The last grows
# if a hot spot shows more.
_SHORTFALLS = (2.0, 1.5, 1.12)
_USAGE_SHORTFALL = 1.1  # of the usage of a point with no damage
_FACTOR_EXCESSES = (1.2, 1.02)  # by which the two looks are taken to overrate a safety factor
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
            findings.problems["rivals"] = _describe_rivals(len(rivals))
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


def factors_in_stages(
    target: Target, crew: Crew, findings: Findings, hot_spots: int, report: Report
) -> Floats:
    """Safety factors. The lowest are exact, and `exact` is left true only for those."""
    rows, count = findings.rows, len(findings.rows)
    size, hot_spots = points_per_chunk(crew.field.corner_count), min(max(hot_spots, 1), count)
    factors = crew.values(np.arange(count), partial(target.estimated, FIRST, 0.02), size, report)

    def quiet(done: int, total: int) -> None:
        report(count, count)

    def lowest(within: float) -> Ints:
        floor = np.partition(factors, hot_spots - 1)[hot_spots - 1] if count else 0
        order = np.argsort(factors, kind="stable")
        return order[: max(hot_spots, np.count_nonzero(factors < within * floor))]

    close, task = np.sort(lowest(_FACTOR_EXCESSES[0])), partial(target.estimated, CLOSEST, 1e-3)
    factors[close] = crew.values(close, task, min(size, _POINTS_PER_CLOSE_LOOK), quiet)
    solved = np.zeros(count, bool)
    while len(rivals := [row for row in lowest(_FACTOR_EXCESSES[1]) if not solved[row]]):
        if solved.sum() >= hot_spots + _MOST_RIVALS:
            findings.problems.setdefault("rivals", _describe_rivals(len(rivals)))
            break
        chosen = np.sort(rivals[: max(hot_spots, 4)])
        factors[chosen] = crew.values(chosen, partial(target.exact, None), 1, quiet)
        solved[chosen] = True
    search = partial(search_chunk, target.method, None, target.time)
    crew.search(findings, np.flatnonzero(solved & ~rows["searched"]), search, quiet)
    rows["exact"] &= solved
    return factors


def _describe_rivals(count: int) -> str:
    return (
        f"{count:,} more points are about as bad as the hot spots, and have only an estimate. "
        "Raise hot_spots to search them too"
    )
