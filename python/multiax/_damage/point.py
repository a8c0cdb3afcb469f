"""Finds the plane or the signal on which one point's history does the most damage."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._base.lazy import lazy
from .._base.numbers import Floats, Ints
from .._loads.record import Record
from .._periodic.life import describe_overload
from .._running.parallel import map_threads
from .duty import scorer_of
from .judge import Outcome
from .method import Method
from .rough_search import (
    GRID_DEGREES,
    NARROW_BEAMS,
    WIDE_BEAMS,
    Score,
    finer_high_ground,
    mirrored,
    polar_grid,
    refine,
    screen_grid,
)
from .scorer import agree

_SAMPLES_PER_BATCH = 1 << 17
_SAMPLES_IN_FLIGHT = 3_000_000  # over all threads, which bounds the memory of a long history
_SEARCHED_PLANES, _SCREENED_PLANES = 1450, 300  # about, for the progress bar
_LONG_HISTORY = 20_000  # steps, from which the grid is screened
_NEARLY = 0.99  # damage goes with about the tenth power of a usage that is searched to 1e-3
_STRETCH, _FAVOURITES = 1024, 8
_FINER_WORK = 300_000  # grid planes times steps: short histories have the narrowest ridges


class PointDamage:
    """The core scores the planes where it can, but the plugins judge the worst of them."""

    def __init__(
        self,
        method: Method,
        record: Record,
        workers: int,
        advance: Callable[[float], object] = lambda share: None,
        slack: float = 0.01,
    ) -> None:
        """`advance` is told each share of the work as it is done. `slack` is `CoreJudge`'s."""
        if not record.place:
            method.refuse_rupture(record.history)
        self._method, self._record, self._scorer = method, record, scorer_of(method, record, slack)
        self._workers, self._advance = workers, advance
        self._best: tuple[float, Floats] | None = None
        self._outcome: Outcome | None = None
        self._given_planes: Floats | None = None

    def worst(self, planes: Floats | None = None) -> Outcome:
        if not self._method.by_plane:
            self._outcome = self._scorer.worst_signal(self._workers, self._advance)
            return self._outcome
        if planes is None:
            self.search()
        else:
            self._given_planes = planes
            self.score(planes, len(planes))
        assert self._best is not None
        if self._scorer.uses_core and not agree(self._best[0], self.outcome.score):
            self._scorer.distrust_core()
            self._best = self._outcome = self._mirror = None
            return self.worst(planes)
        return self.outcome

    @property
    def outcome(self) -> Outcome:
        """The worst so far."""
        if self._outcome is None:
            assert self._best is not None
            self._outcome = self._scorer.on_plane(self._best[1])
        return self._outcome

    def problems(self) -> dict[str, str]:
        """What to warn of, by kind, so that many points can report each kind once."""
        place, lives, method = self._record.place, self.outcome.tally.lives, self._method
        cautions = [] if method.by_plane else self._scorer.cautions
        problems = {caution: caution + (place and f" (first{place})") for caution in cautions}
        if np.isneginf(lives.log_life).any():
            problems["overload"] = describe_overload(place, method.criterion)
        if departure := lives.describe_departure(method.calibration):
            problems["range"] = departure
        if self.outcome.refusal:
            problems["law"] = f"{self.outcome.refusal}{place}: the repeats are given as 0"
        if loss := self._describe_loss():
            problems["loss"] = loss
        return problems | method.doubts

    def _describe_loss(self) -> str:
        """The papers' rules can share a large cycle out among small ones."""
        counting, counter = self._method.counting, self._scorer.whole
        if counting.loses_no_cycle or counter.is_static:
            return ""
        given = self._given_planes
        whole = counter.as_one_cycle if given is None else counter.as_one_cycle_on(given)
        least, found = whole.severities.max(), self.outcome.tally.damages.sum()
        if not found < _NEARLY * least:
            return ""
        return (
            f"{counting} loses a cycle{self._record.place}: it gives a damage of {found:.3g}, "
            f"but the pass does {least:.3g} as a single cycle. The default counting loses none"
        )

    def search(self) -> tuple[Floats, Floats]:
        """The planes tried, and their scores."""
        frame, score = self._frame, self._score_in_frame
        normals, values = polar_grid(GRID_DEGREES), None
        if self._record.steps >= _LONG_HISTORY:
            values = screen_grid(partial(score, expected_planes=_SCREENED_PLANES), self._favourites)
        beams: Sequence[int] = WIDE_BEAMS
        if values is None:
            values = score(normals)
        elif values.max() > 0 and self.outcome.is_spread_out():
            beams = NARROW_BEAMS
        else:
            values[values == -np.inf] = score(normals[values == -np.inf])
        if values.max() <= 0 and self.is_quick_to_clear:
            whole: Any = self._scorer.whole.as_one_cycle
            if whole.log_life[0] == np.inf:
                self._best, self._outcome = (float(whole.severities[0]), whole.normals[0]), None
                return normals @ frame, values
        hints = (hint for hint in self._scorer.hints(self.outcome) if hint is not None)
        more = np.concatenate([np.empty((0, 3)), *hints]) @ frame.T
        if beams == WIDE_BEAMS and 0 < values.max() < np.inf and not self.outcome.is_spread_out():
            more = np.r_[more, finer_high_ground(values, 1 + _FINER_WORK // self._record.steps)]
        normals, values = refine(score, np.r_[normals, more], np.r_[values, score(more)], beams)
        return normals @ frame, values

    def score(self, normals: Floats, expected_planes: int = _SEARCHED_PLANES) -> Floats:
        scores = self._in_batches(self._scorer.on_planes, normals, expected_planes)
        if len(scores) and (self._best is None or scores.max() > self._best[0]):
            self._best, self._outcome = (float(scores.max()), normals[scores.argmax()]), None
        return scores

    @property
    def is_quick_to_clear(self) -> bool:
        """Whether it has no damage if neither the grid nor the pass as one cycle shows any."""
        return self._scorer.uses_core and self._method.counting.loses_no_cycle

    def damages_on_grid(self) -> tuple[Floats, Floats]:
        """For a point that `is_quick_to_clear`. The score of a harmless plane means nothing."""
        grid, frame = polar_grid(GRID_DEGREES), self._frame
        score = partial(self._scorer.on_planes, with_margins=False)
        return grid @ frame, mirrored(lambda own: score(own @ frame), grid, self._mirror)

    def judge_planes(self, normals: Floats) -> Floats:
        """As `score`, but by the plugins themselves."""
        return self._in_batches(self._scorer.judged, normals, _SEARCHED_PLANES)

    def _score_in_frame(self, own: Floats, expected_planes: int = _SEARCHED_PLANES) -> Floats:
        return mirrored(lambda n: self.score(n @ self._frame, expected_planes), own, self._mirror)

    @lazy
    def _mirror(self) -> int | None:
        return self._scorer.mirror_axis(self._frame)

    def _in_batches(self, score: Score, normals: Floats, expected_planes: int) -> Floats:
        size = max(1, _SAMPLES_PER_BATCH // self._record.steps)
        batches = [normals[i : i + size] for i in range(0, len(normals), size)]
        threads = min(
            self._workers, len(batches) or 1, max(2, _SAMPLES_IN_FLIGHT // self._record.steps)
        )
        parts = [np.empty(0)]
        for part in map_threads(score, batches, threads):
            parts.append(part)
            self._advance(len(part) / expected_planes)
        return np.concatenate(parts)

    @lazy
    def _frame(self) -> Floats:
        """No search finds every narrow ridge. In its own frame it finds the same in all others."""
        return self._record.frame if self._method.counting.loses_no_cycle else np.eye(3)

    def _favourites(self) -> Ints:
        """The worst grid planes of the stretch round the worst cycle so far.

        A history that repeats itself has the narrow ridges of a short one, and they show there.
        """
        tally = self.outcome.tally
        if not self.outcome.is_spread_out():
            return np.arange(0)
        middle = int(tally.marks[tally.lives.severities.argmax(), 1])
        stretch = self._record.history.take(
            np.arange(-_STRETCH // 2, _STRETCH // 2) + middle, 0, mode="wrap"
        )
        pilot = PointDamage(
            self._method, Record.of(stretch, None, self._record.places), self._workers
        )
        return np.argsort(-pilot.score(polar_grid(GRID_DEGREES) @ self._frame), kind="stable")[
            :_FAVOURITES
        ]
