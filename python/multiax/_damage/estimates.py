"""The damage on a few well-chosen planes, which is never more than that on the worst."""

import copy
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.numbers import Floats
from .._loads.batch import StressBatch
from .._loads.record import Record, record_at
from .._loads.stress import NORM_WEIGHTS, Chunk
from .._periodic.life_over_planes import LifeOverPlanes
from .._periodic.overstress import overstress
from .._periodic.pruning import corners_of
from .._planes.plane_set import PlaneSet
from .._planes.reductions import OnCoarsePlanes, OnKnownPlanes, Search, StandardPlanes
from .._plugins.criterion import usage
from .ceiling import is_harmless
from .duty import scorer_of
from .findings import Findings, finding_of, search_chunk
from .method import Method
from .point import PointDamage
from .rough_search import refine


@dataclass(frozen=True)
class Effort:
    slack: float  # as in `CoreJudge`
    tolerance: float  # of the searches for the planes to start from
    rivals: int = 0  # more planes to start from, for each of the two
    beams: tuple[int, ...] = ()  # as in `refine`


FIRST = Effort(2, 0.02)
CLOSE, CLOSEST = Effort(0.2, 3e-3, 3, (2, 1)), Effort(0.02, 3e-3, 5, (2, 2, 1, 1))

_TYPICAL_LOG_LIFE = 6.0
_ROUGH_TOLERANCE = 3e-3
_RIVAL_SHARE = 0.88  # of the largest usage: planes below it do a third of the damage or less
_SUITS = 0.95  # and planes above this do over half
_RIVALS_APART, _FIRST_RADIUS = np.radians(30), np.radians(6)
# The stress that most large cycles reach, in standard deviations along the three main axes.
_SHELL = np.array([p for p in product((-1, 0, 1), repeat=3) if any(p)], float)
_SHELL *= 3 / np.linalg.norm(_SHELL, axis=1, keepdims=True)


def first_look(method: Method, time: Floats | None, chunk: Chunk) -> Findings:
    """No damage where that can be shown, and elsewhere an estimate from a plane or two."""
    planes, findings = _standard_planes(method, chunk), Findings.blank(len(chunk))
    rows, calibration = findings.rows, method.calibration
    excess = overstress(planes.batch, method.material)
    harmless = is_harmless(method, planes) & method.spares_small_cycles
    if harmless.any():
        longest, coarse = calibration.landmarks[-1:], OnCoarsePlanes(planes)
        calibration.check_constants(longest)
        usages = usage(method.criterion, coarse, calibration.constants(longest))
        rows["endurance_usage"], rows["exact"] = usages, True
        _fill_in(method, rows)
        if coarse.landscapes:
            rows["normal"] = _core.COARSE_NORMALS[coarse.landscapes[0].argmax(axis=1)]
    if len(open_ := np.flatnonzero(~harmless)):
        findings.put(open_, _estimate(method, time, chunk.take(open_), planes.take(open_), FIRST))
    rows["overstress"] = excess
    return findings


def close_look(method: Method, time: Floats | None, effort: Effort, chunk: Chunk) -> Findings:
    planes = _standard_planes(method, chunk)
    findings = _estimate(method, time, chunk, planes, effort)
    findings.rows["overstress"] = overstress(planes.batch, method.material)
    return findings


def start_planes(method: Method, time: Floats | None, chunk: Chunk, effort: Effort) -> list[Floats]:
    records = [record_at(chunk, row, time) for row in range(len(chunk))]
    return _starts(method, records, _standard_planes(method, chunk), effort)


def _standard_planes(method: Method, chunk: Chunk) -> StandardPlanes:
    corners = corners_of(chunk, method.criterion)
    batch = StressBatch.of(chunk if corners is None else Chunk(corners, chunk.places))
    batch.is_pruned = True
    return StandardPlanes(batch)


def _estimate(
    method: Method, time: Floats | None, chunk: Chunk, planes: StandardPlanes, effort: Effort
) -> Findings:
    findings, slack = Findings.blank(len(chunk)), effort.slack
    rows = findings.rows
    by_miner = copy.copy(method)  # Miner's sum picks the plane for any law
    by_miner.allowed_sum = 1.0
    if method.by_plane:
        _score_few_planes(by_miner, time, chunk, planes, effort, rows)
    elif method.table and method.allowed_sum:
        for row in range(len(chunk)):
            score = scorer_of(method, record_at(chunk, row, time), slack).miner_score()
            rows["damage"][row] = max(score or 0, 0)
    rows["exact"] &= method.spares_small_cycles
    _fill_in(method, rows)
    if chunk.schedule and len(outside := np.flatnonzero(~rows["in_domain"])):
        # Repeats add up to more than any one cycle does, and none is worse than the whole pass.
        calibration, batch = method.calibration, planes.batch.take(outside)
        lives = LifeOverPlanes(method.criterion, calibration, batch, FIRST.tolerance).search()
        is_long_inside = calibration.in_domain(calibration.landmarks[-1:])
        rows["in_domain"][outside] = lives.in_domain(calibration) & is_long_inside
    for row in range(len(chunk)):
        if rows["damage"][row] == 0 and not rows["exact"][row]:  # only the full search can tell
            findings.put(
                np.array([row]), search_chunk(method, None, time, chunk.take(np.array([row])))
            )
        elif rows["damage"][row] > 0 and not method.allowed_sum:
            outcome = scorer_of(method, record_at(chunk, row, time), slack).on_plane(
                rows["normal"][row].copy()
            )
            rows[row] = finding_of(outcome).rows[0]
    return findings


def _score_few_planes(
    method: Method,
    time: Floats | None,
    chunk: Chunk,
    planes: StandardPlanes,
    effort: Effort,
    rows: NDArray[Any],
) -> None:
    def keep(row: int, normals: Floats, scores: Floats) -> None:
        rows["damage"][row], rows["normal"][row] = max(scores.max(), 0), normals[scores.argmax()]
        rows["endurance_usage"][row] = scores.max() + 1

    records, unsettled = [record_at(chunk, row, time) for row in range(len(chunk))], []
    for row, starts in enumerate(_starts(method, records, planes, effort)):
        # A record may come to hold its whole history, so it is let go.
        point = PointDamage(method, records.pop(0), 1, slack=effort.slack)
        normals, scores = starts, point.score(starts)
        if scores.max() > 0:
            normals, scores = refine(point.score, normals, scores, effort.beams, _FIRST_RADIUS)
        keep(row, normals, scores)
        if scores.max() <= 0 and point.is_quick_to_clear:
            grid, scores = point.damages_on_grid()
            if scores.max() > 0:
                keep(row, grid, scores)
            else:
                unsettled.append(row)
    if unsettled:
        # As in the full search, the pass as one cycle has the last word.
        open_ = np.array(unsettled)
        lives = _as_one_cycle(method, planes.take(open_))
        rows["exact"][open_] = lives == np.inf


def _as_one_cycle(method: Method, planes: StandardPlanes) -> Floats:
    """Log lives. Only those close to the endurance limit need the finest search."""
    criterion, calibration = method.criterion, method.calibration
    lives = LifeOverPlanes(criterion, calibration, planes.batch, _ROUGH_TOLERANCE).search()
    if len(close := np.flatnonzero(lives.endurance_usage > 1 - 2 * _ROUGH_TOLERANCE)):
        lives.put(close, LifeOverPlanes(criterion, calibration, planes.batch.take(close)).search())
    return lives.log_life


def _starts(
    method: Method, records: list[Record], planes: StandardPlanes, effort: Effort
) -> list[Floats]:
    """For each point, the planes that suit its extremes, and those that suit its usual cycles."""
    calibration = method.calibration
    found: list[Floats] = []
    constants = calibration.constants(np.minimum(calibration.landmarks[-1:], _TYPICAL_LOG_LIFE))
    # The events that repeat in a duty cycle each have usual cycles of their own.
    runs = records[0].schedule.runs if records[0].schedule else ()
    repeated = [
        [r.parts[i] for r in records]
        for i, run in enumerate(runs)
        if len(runs) > 1 and run.weight > 1
    ]
    shells = (
        StandardPlanes(planes.batch.with_stress(_shells(own))) for own in (records, *repeated)
    )
    for each in (planes, *shells):
        search, coarse = Search(each, effort.tolerance), OnCoarsePlanes(each)
        largest = usage(method.criterion, search, constants)
        best = search.found[0].normals[:, None]
        if effort.rivals:
            usage(method.criterion, coarse, constants)
            best = np.concatenate(
                [best, _rivals(coarse.landscapes[0], best[:, 0], effort.rivals)], 1
            )
        elif found:  # one plane will do where it suits both
            first = OnKnownPlanes(each, [PlaneSet(each.batch, found[0].transpose(2, 0, 1))])
            suits = usage(method.criterion, first, constants) >= _SUITS * largest
            best[suits] = found[0][suits]
        found.append(best)
    return [_distinct(normals) for normals in np.concatenate(found, axis=1)]


def _shells(records: list[Record]) -> Floats:
    """(points, steps, 6): a cycle round the ellipsoid of each history's covariance."""
    covariances = np.array([record.covariance for record in records])
    squares, axes = np.linalg.eigh(covariances * np.outer(NORM_WEIGHTS, NORM_WEIGHTS))
    reaches = axes.swapaxes(1, 2)[:, 3:] * np.sqrt(squares[:, 3:, None].clip(0)) / NORM_WEIGHTS
    middles = np.array([record.corners.mean(axis=0) for record in records])
    return np.asarray(_SHELL @ reaches + middles[:, None])


def _rivals(landscape: Floats, best: Floats, count: int) -> Floats:
    """(points, count, 3): high planes apart from the best and each other; else the best again."""
    top = landscape.max(axis=1)
    floor = top * np.where(top > 0, _RIVAL_SHARE, 2 - _RIVAL_SHARE)
    rivals = [best]
    for _ in range(count):
        is_near = np.abs(rivals[-1] @ _core.COARSE_NORMALS.T) > np.cos(_RIVALS_APART)
        landscape = np.where(is_near, -np.inf, landscape)
        next_best = _core.COARSE_NORMALS[landscape.argmax(axis=1)]
        rivals.append(np.where((landscape.max(axis=1) >= floor)[:, None], next_best, best))
    return np.stack(rivals[1:], axis=1)


def _distinct(normals: Floats) -> Floats:
    repeats = np.tril(np.abs(normals @ normals.T) > np.cos(_FIRST_RADIUS), -1).any(axis=1)
    return np.asarray(normals[~repeats])


def _fill_in(method: Method, rows: NDArray[Any]) -> None:
    """All else that follows from a Miner sum, or where that is 0, from the endurance usage."""
    damages, calibration = rows["damage"], method.calibration
    rows["endurance_usage"][damages > 0] = np.nan
    rows["score"] = method.as_scores(np.where(damages > 0, damages, rows["endurance_usage"] - 1))
    # The cycles' lives lie between that of a single cycle with all the damage, and the longest.
    longest = calibration.landmarks[-1:]
    with np.errstate(divide="ignore"):
        rows["repeats"] = 1 / method.as_scores(damages)
        shortest = np.clip(-np.log10(damages), 0, longest)
    inside = calibration.in_domain(shortest) & calibration.in_domain(longest)
    rows["in_domain"] = inside & np.isfinite(damages)
