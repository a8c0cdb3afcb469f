"""Finds the plane or the signal on which one point's history does the most damage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._base.contract import ContractError, checked_shape
from .._base.errors import MultiaxError
from .._base.lazy import lazy
from .._base.normals import unit_normals
from .._base.numbers import Floats, Ints, first_true, spell
from .._base.numbers import whole as whole_number
from .._loads.batch import StressBatch
from .._loads.covariance import own_frame
from .._loads.history import History
from .._periodic.life import describe_overload
from .._planes.plane_set import PlaneSet
from .._planes.planes import Planes
from .._plugins.counting import Signal
from .._plugins.law import passes
from .._plugins.plugin import running
from .._running.parallel import map_threads
from .counter import Counter
from .cycles import worth_counting
from .method import Method
from .rough_search import (
    GRID_DEGREES,
    NARROW_BEAMS,
    WIDE_BEAMS,
    finer_high_ground,
    polar_grid,
    refine,
    screen_grid,
)
from .tally import Tally

_SAMPLES_PER_BATCH = 1 << 17
_SAMPLES_IN_FLIGHT = 3_000_000  # over all threads, which bounds the memory of a long history
_SEARCHED_PLANES, _SCREENED_PLANES = 1450, 300  # about, for the progress bar
_LONG_HISTORY = 20_000  # steps, from which the grid is screened
_NEARLY = 0.99  # damage goes with about the tenth power of a usage that is searched to 1e-3
_STRETCH, _FAVOURITES = 1024, 8
_LARGEST_SHARE = 0.1  # of one cycle in the damage, if that is to vary smoothly over planes


@dataclass(frozen=True)
class Outcome:
    """What one signal does."""

    tally: Tally
    repeats: float
    normal: Floats | None
    refusal: str = ""
    """Why the law has no number, so that `repeats` is 0."""

    @property
    def score(self) -> float:
        """Larger is worse. It keeps rising towards the endurance limit, so a search has a slope."""
        if self.refusal:  # worse than any number that the law gives, and still with a slope
            return 1e100 * float(self.tally.damages.sum())
        if self.repeats < np.inf:
            return 1 / self.repeats if self.repeats else np.inf
        return float(self.tally.lives.severities.max(initial=-1e300))

    def is_spread_out(self) -> bool:
        damages = self.tally.damages
        return bool(0 < damages.max(initial=0) <= _LARGEST_SHARE * damages.sum() < np.inf)


class PointDamage:
    def __init__(
        self,
        method: Method,
        whole: StressBatch,
        workers: int,
        advance: Callable[[float], object] = lambda share: None,
    ) -> None:
        """`advance` is told each share of the work as it is done."""
        self._method, self._whole = method, whole
        self._workers, self._advance = workers, advance
        self._is_alone = not whole.place(0)
        if self._is_alone:
            method.refuse_rupture(whole.stress[0])
        self._counter = Counter(method, whole)
        self._constants = method.counting_calibration.constants(method.counting_life)
        self._worst: Outcome | None = None
        self._worst_score = -np.inf
        self._cautions: list[str] = []
        self._given_planes: Floats | None = None

    def worst(self, planes: Floats | None = None) -> Outcome:
        if not self._method.by_plane:
            self._count_whole()
        elif planes is not None:
            self._given_planes = planes
            self.score(planes, len(planes))
        else:
            self.search()
        return self.outcome

    @property
    def outcome(self) -> Outcome:
        """The worst so far."""
        assert self._worst is not None
        return self._worst

    def problems(self) -> dict[str, str]:
        """What to warn of, by kind, so that many points can report each kind once."""
        place, lives, method = self._whole.place(0), self.outcome.tally.lives, self._method
        problems = {caution: caution + (place and f" (first{place})") for caution in self._cautions}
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
        counting, counter = self._method.counting, self._counter
        if counting.loses_no_cycle or counter.is_static:
            return ""
        given = self._given_planes
        whole = counter.as_one_cycle if given is None else counter.as_one_cycle_on(given)
        least, found = whole.severities.max(), self.outcome.tally.damages.sum()
        if not found < _NEARLY * least:
            return ""
        return (
            f"{counting} loses a cycle{self._whole.place(0)}: it gives a damage of {found:.3g}, "
            f"but the pass does {least:.3g} as a single cycle. The default counting loses none"
        )

    def search(self) -> tuple[Floats, Floats]:
        """The planes tried, and their scores."""
        frame = self._frame

        def score(own: Floats, expected_planes: int = _SEARCHED_PLANES) -> Floats:
            return self.score(own @ frame, expected_planes)

        normals, values = polar_grid(GRID_DEGREES), None
        steps = self._whole.lengths[0]
        if steps >= _LONG_HISTORY:
            values = screen_grid(partial(score, expected_planes=_SCREENED_PLANES), self._favourites)
        beams: Sequence[int] = WIDE_BEAMS
        if values is None:
            values = score(normals)
        elif self.outcome.is_spread_out():
            beams = NARROW_BEAMS
        else:
            values[values == -np.inf] = score(normals[values == -np.inf])
        more = self._hints() @ frame.T
        if beams == WIDE_BEAMS and 0 < values.max() < np.inf and not self.outcome.is_spread_out():
            more = np.r_[more, finer_high_ground(values)]
        normals, values = refine(score, np.r_[normals, more], np.r_[values, score(more)], beams)
        return normals @ frame, values

    @lazy
    def _frame(self) -> Floats:
        """No search finds every narrow ridge. In its own frame it finds the same in all others."""
        if self._method.counting.loses_no_cycle:
            return own_frame(self._whole.covariance[0])
        return np.eye(3)

    def _hints(self) -> Floats:
        """Under constant amplitude these planes are the answer, wherever on a near ring it lies."""
        hints = [self._counter.plane_of_worst_cycle(self.outcome.tally)]
        if self._method.counting.loses_no_cycle:
            hints.append(self._counter.as_one_cycle.normals)
        return np.concatenate([np.empty((0, 3)), *(hint for hint in hints if hint is not None)])

    def _favourites(self) -> Ints:
        """The worst grid planes of the stretch round the worst cycle so far.

        A history that repeats itself has the narrow ridges of a short one, and they show there.
        """
        tally = self.outcome.tally
        if not self.outcome.is_spread_out():
            return np.arange(0)
        middle = int(tally.cycles.marks[tally.lives.severities.argmax(), 1])
        stretch = self._whole.stress[0].take(
            np.arange(-_STRETCH // 2, _STRETCH // 2) + middle, 0, mode="wrap"
        )
        pilot = PointDamage(self._method, self._whole.with_stress(stretch[None]), self._workers)
        return np.argsort(-pilot.score(polar_grid(GRID_DEGREES) @ self._frame), kind="stable")[
            :_FAVOURITES
        ]

    def score(self, normals: Floats, expected_planes: int = _SEARCHED_PLANES) -> Floats:
        steps = int(self._whole.lengths[0])
        size = max(1, _SAMPLES_PER_BATCH // steps)
        batches = [normals[i : i + size] for i in range(0, len(normals), size)]
        threads = min(self._workers, len(batches) or 1, max(2, _SAMPLES_IN_FLIGHT // steps))
        scores = []
        for outcomes in map_threads(self._count_planes, batches, threads):
            scores += [self._keep_if_worst(outcome) for outcome in outcomes]
            self._advance(len(outcomes) / expected_planes)
        return np.array(scores)

    def _count_planes(self, normals: Floats) -> list[Outcome]:
        """The worst on each plane."""
        counting: Any = self._method.counting
        planes = Planes(PlaneSet(self._whole, normals.T[:, None]))
        shape = (int(self._whole.lengths[0]), len(normals), 1)
        with running(counting):
            given = counting.signal(planes, self._constants)
            is_several = isinstance(given, list | tuple | np.ndarray) and (
                not len(given) or np.ndim(given[0]) == 3
            )
            if is_several and not len(given):
                raise ContractError("returned no signal")
            signals = np.stack(
                [
                    self._checked(signal, shape, "(steps, planes, points)")[..., 0].T
                    for signal in (given if is_several else [given])
                ],
                axis=1,
            )
        kept = worth_counting(signals)
        worst: dict[int, Outcome] = {}
        for plane, tally in self._counter.tally_on_planes(
            signals[kept], normals, kept.nonzero()[0]
        ):
            outcome = self._outcome(tally, normals[plane])
            if plane not in worst or outcome.score > worst[plane].score:
                worst[plane] = outcome
        return list(worst.values())

    def _count_whole(self) -> None:
        counting = self._method.counting
        history = History(self._whole.stress[0], self._whole.time)
        with running(counting):
            given = counting.signals(history, self._constants)
            signals = [each if isinstance(each, Signal) else Signal(each) for each in given]
            if not signals:
                raise ContractError("returned no signal")
        for signal in signals:
            with running(counting):
                steps = len(history) * whole_number(signal.passes, f"passes from {counting}")
                values = self._checked(signal.values, (steps,), "(steps,)")
            for tally in self._counter.tally(values, self._workers):
                if signal.normal is not None:
                    normal = unit_normals(signal.normal, f"the normal from {counting}")[0]
                elif tally.lives.normals is not None and len(tally.cycles):
                    normal = tally.lives.normals[tally.lives.severities.argmax()]
                else:
                    normal = None
                self._keep_if_worst(self._outcome(tally, normal))
            self._cautions += [str(signal.caution)] if signal.caution else []
            self._advance(1 / len(signals))

    def _checked(self, signal: object, shape: tuple[int, ...], axes: str) -> Floats:
        values: Floats = checked_shape(signal, shape, axes)
        if not np.isfinite(values).all():
            index = first_true(~np.isfinite(values))
            raise ContractError(
                f"returned {spell(values[index])}{self._whole.place(0)} at step {index[0]}"
            )
        return values

    def _outcome(self, tally: Tally, normal: Floats | None) -> Outcome:
        try:
            repeats = passes(self._method.law, tally.blocks(), self._method.material) * tally.passes
        except MultiaxError as error:
            # One point beyond the law's reach must not cost the others their results.
            if not self._is_alone and self._method.law_refuses_load(error):
                return Outcome(tally, 0.0, normal, str(error))
            raise type(error)(f"{error}{self._whole.place(0)}") from error.__cause__
        return Outcome(tally, 0.0 if np.isneginf(tally.lives.log_life).any() else repeats, normal)

    def _keep_if_worst(self, outcome: Outcome) -> float:
        score = outcome.score
        if self._worst is None or score > self._worst_score:
            self._worst, self._worst_score = outcome, score
        return score
