"""The largest multiplier on a load with which a point still lasts a target life.

Damage jumps where a cycle passes the endurance limit, so the root is always kept in a bracket.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._base.numbers import Floats
from .._loads.places import Places
from .._loads.record import Record, record_at
from .._loads.stress import Chunk
from .duty import scorer_of
from .estimates import CLOSEST, FIRST, Effort, start_planes
from .method import Method
from .point import PointDamage
from .rough_search import refine

_TOLERANCE = 2e-5
_SMALL_EXCESS = 0.05  # of damage: the load then changes too little to change the worst plane
_FIRST_RADIUS = np.radians(6)
_MOST_ROUNDS = 6
_USUAL_SLOPE = 6
_LARGEST_LOG_FACTOR, _LONGEST_STEP = math.log(1e15), 3.0


@dataclass(frozen=True)
class Target:
    method: Method
    repeats: float
    time: Floats | None

    def exact(self, planes: Floats | None, chunk: Chunk) -> Floats:
        """Solved on a few planes, until a full search at that load finds none much worse."""
        starts = [planes] * len(chunk) if planes is not None else self._starts(chunk, CLOSEST)
        factors = np.empty(len(chunk))
        for row, start in enumerate(starts):
            record = self._record(chunk, row)
            factor, known = self._roughly(
                record, start, CLOSEST if planes is None else FIRST, 1e-3, 1
            )
            known = known if planes is None else planes
            guess = factor if 0 < factor < np.inf else 1
            factor = self._solve(partial(self._judged, record, known), guess, _TOLERANCE)
            for _ in range(_MOST_ROUNDS):
                if planes is not None or known is None or not 0 < factor < np.inf:
                    break
                worst = PointDamage(self.method, record.scaled(factor), 1).worst()
                if (excess := worst.score * self.repeats - 1) > 0:
                    known = np.vstack([known, np.asarray(worst.normal)])
                    factor = self._solve(partial(self._judged, record, known), factor, _TOLERANCE)
                if excess < _SMALL_EXCESS:
                    break
            factors[row] = factor
        return factors

    def estimated(self, effort: Effort, tolerance: float, chunk: Chunk) -> Floats:
        """On a few well-chosen planes, and so too high if anything."""
        factors, last = np.empty(len(chunk)), 0.0
        for row, planes in enumerate(self._starts(chunk, effort)):
            record = self._record(chunk, row)
            size = float(np.ptp(record.corners, axis=0).max())
            guess = last / size if size and 0 < last < np.inf else 1  # it lasts at a like stress
            factors[row], _ = self._roughly(record, planes, effort, tolerance, guess)
            last = float(factors[row]) * size
        return factors

    def _starts(self, chunk: Chunk, effort: Effort) -> Sequence[Floats | None]:
        if not self.method.by_plane:
            return [None] * len(chunk)
        return start_planes(self.method, self.time, chunk, effort)

    def _roughly(
        self, record: Record, planes: Floats | None, effort: Effort, tolerance: float, guess: float
    ) -> tuple[float, Floats | None]:
        """The factor, and the worst plane near these at about that load."""
        beams = effort.beams
        for again in (False, True)[: 1 + bool(beams)]:
            best = planes
            if planes is not None and (again or len(planes) > 1):
                score = scorer_of(self.method, record.scaled(guess), effort.slack).on_planes
                normals, scores = refine(score, planes, score(planes), beams * again, _FIRST_RADIUS)
                best = normals[scores.argmax(), None]
            guess = self._solve(partial(self._scored, record, best, effort), guess, tolerance)
            if not 0 < guess < np.inf:
                break
        return guess, best

    def _record(self, chunk: Chunk, row: int) -> Record:
        """As one of many, so that a load beyond the reach of the law fails and raises nothing."""
        places = chunk.places if chunk.places.name(0) else Places((1,), np.zeros(1, np.int64))
        return record_at(replace(chunk, places=places), row, self.time)

    def _judged(self, record: Record, planes: Floats | None, factor: float) -> float:
        scorer = scorer_of(self.method, record.scaled(factor), 0)
        if planes is None:
            return scorer.worst_signal(1, lambda share: None).score
        return float(scorer.judged(planes).max())

    def _scored(
        self, record: Record, planes: Floats | None, effort: Effort, factor: float
    ) -> float:
        scorer = scorer_of(self.method, record.scaled(factor), min(effort.slack, 0.2))
        if planes is not None:
            return float(scorer.on_planes(planes).max())
        if (score := scorer.miner_score()) is None:
            return scorer.worst_signal(1, lambda share: None).score
        return float(self.method.as_scores(np.array(score)))

    def _solve(self, score_at: Callable[[float], float], guess: float, tolerance: float) -> float:
        """The score is 1 / repeats, or where nothing is damaged the worst usage less 1."""
        low, high, x = -math.inf, math.inf, math.log(guess)
        slope, widths = float(_USUAL_SLOPE), [math.inf] * 3
        previous: tuple[float, float] | None = None
        while high - low > tolerance:
            if abs(x) > _LARGEST_LOG_FACTOR:
                return math.inf if x > 0 else 0.0
            score = score_at(math.exp(x))
            fails = score * self.repeats > 1
            low, high = (low, x) if fails else (x, high)
            if score <= 0:
                step = -math.log(max(1 + score, 1e-9))
            elif (excess := math.log(score * self.repeats)) < 100:
                if previous and excess != previous[1]:
                    slope = min(max((excess - previous[1]) / (x - previous[0]), 1), 100)
                previous, step = (x, excess), -excess / slope
            else:
                step = -math.log(2)
            # A little too far, so that the bracket closes from both sides.
            x += math.copysign(min(abs(step) + 0.45 * tolerance, _LONGEST_STEP), -1 if fails else 1)
            widths.append(high - low)
            if not low < x < high or widths[-1] > widths[-4] / 2:
                x = (low + high) / 2
            elif math.isinf(widths[-1]) and len(widths) > 10:  # a slow approach from one side
                x += (-1 if fails else 1) * tolerance * 2 ** (len(widths) - 10)
        return math.exp(low)
