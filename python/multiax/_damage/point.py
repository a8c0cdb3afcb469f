"""Finds the plane or the signal on which one point's history does the most damage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._base.contract import ContractError, checked_shape
from .._base.errors import MultiaxError, NotApplicableError
from .._base.normals import unit_normals
from .._base.numbers import Floats, Ints, first_true, spell
from .._loads.batch import StressBatch
from .._loads.history import History
from .._loads.stress import as_tensors
from .._periodic.life import describe_overload
from .._planes.plane_set import PlaneSet
from .._planes.planes import Planes
from .._plugins.counting import Signal
from .._plugins.law import NonlinearLaw, passes
from .._plugins.plugin import running
from .._running.parallel import map_threads
from .method import Method
from .rough_search import GRID_DEGREES, NARROW_BEAMS, WIDE_BEAMS, polar_grid, refine, screen_grid
from .tally import Counter, Tally

_SAMPLES_PER_BATCH = 1 << 17
_SAMPLES_IN_FLIGHT = 3_000_000  # over all threads, which bounds the memory of a long history
_SEARCHED_PLANES, _SCREENED_PLANES = 1450, 300  # about, for the progress bar
_LONG_HISTORY = 20_000  # steps, from which the grid is screened
_STRETCH, _FAVOURITES = 1024, 8
_LARGEST_SHARE = 0.1  # of one cycle in the damage, if that is to vary smoothly over planes


@dataclass(frozen=True)
class Outcome:
    """What one signal does."""

    tally: Tally
    repeats: float
    normal: Floats | None

    @property
    def score(self) -> float:
        """Larger is worse. It keeps rising towards the endurance limit, so a search has a slope."""
        if self.repeats < np.inf:
            return 1 / self.repeats if self.repeats else np.inf
        return float(self.tally.severities.max(initial=-1e300))

    def is_spread_out(self) -> bool:
        damages = self.tally.damages
        return bool(0 < damages.max(initial=0) <= _LARGEST_SHARE * damages.sum() < np.inf)


class PointDamage:
    def __init__(
        self,
        method: Method,
        whole: StressBatch,
        time: Floats | None,
        workers: int,
        advance: Callable[[float], object] = lambda share: None,
    ) -> None:
        """`advance` is told each share of the work as it is done."""
        self._method, self._whole, self._time = method, whole, time
        self._workers, self._advance = workers, advance
        if isinstance(method.law, NonlinearLaw):
            _refuse_rupture(method, whole)
        self._counter = Counter(method.criterion, method.calibration, whole)
        self._constants = method.counting_calibration.constants(method.counting_life)
        self._worst: Outcome | None = None
        self._worst_score = -np.inf
        self._cautions: list[str] = []

    def worst(self, planes: Floats | None = None) -> Outcome:
        if not self._method.by_plane:
            self._count_whole()
        elif planes is not None:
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
        return problems | method.doubts

    def search(self, whole_grid: bool = False) -> tuple[Floats, Floats]:
        """The grid's planes, then the others tried, and their scores."""
        normals, values = polar_grid(GRID_DEGREES), None
        if not whole_grid and self._whole.lengths[0] >= _LONG_HISTORY:
            values = screen_grid(
                partial(self.score, expected_planes=_SCREENED_PLANES), self._favourites
            )
        beams: Sequence[int] = WIDE_BEAMS
        if values is None:
            values = self.score(normals)
        elif self.outcome.is_spread_out():
            beams = NARROW_BEAMS
        else:
            values[values == -np.inf] = self.score(normals[values == -np.inf])
        # Under constant amplitude this is the exact answer, wherever on a near ring it lies.
        if (hint := self._counter.plane_of_worst_cycle(self.outcome.tally)) is not None:
            normals, values = np.r_[normals, hint], np.r_[values, self.score(hint)]
        return refine(self.score, normals, values, beams)

    def _favourites(self) -> Ints:
        """The worst grid planes of the stretch round the worst cycle so far.

        A history that repeats itself has the narrow ridges of a short one, and they show there.
        """
        tally = self.outcome.tally
        if not self.outcome.is_spread_out():
            return np.arange(0)
        middle = int(tally.cycles.turns[tally.severities.argmax()])
        stretch = self._whole.stress[0].take(
            np.arange(-_STRETCH // 2, _STRETCH // 2) + middle, 0, mode="wrap"
        )
        pilot = PointDamage(
            self._method, self._whole.with_stress(stretch[None]), None, self._workers
        )
        return np.argsort(-pilot.score(polar_grid(GRID_DEGREES)), kind="stable")[:_FAVOURITES]

    def score(self, normals: Floats, expected_planes: int = _SEARCHED_PLANES) -> Floats:
        steps = int(self._whole.lengths[0])
        size = max(1, _SAMPLES_PER_BATCH // steps)
        batches = [normals[i : i + size] for i in range(0, len(normals), size)]
        threads = min(self._workers, len(batches), max(2, _SAMPLES_IN_FLIGHT // steps))
        scores = []
        for outcomes in map_threads(self._count_planes, batches, threads):
            scores += [self._keep_if_worst(outcome) for outcome in outcomes]
            self._advance(len(outcomes) / expected_planes)
        return np.array(scores)

    def _count_planes(self, normals: Floats) -> list[Outcome]:
        counting: Any = self._method.counting
        planes = Planes(PlaneSet(self._whole, normals.T[:, None]))
        shape = (int(self._whole.lengths[0]), len(normals), 1)
        with running(counting):
            signals = self._checked(
                counting.signal(planes, self._constants), shape, "(steps, planes, points)"
            )
        tallies = self._counter.tally(signals[..., 0].T, normals)
        return [
            self._outcome(tally, normal) for tally, normal in zip(tallies, normals, strict=True)
        ]

    def _count_whole(self) -> None:
        counting = self._method.counting
        history = History(self._whole.stress[0], self._time)
        with running(counting):
            given = counting.signals(history, self._constants)
            signals = [each if isinstance(each, Signal) else Signal(each) for each in given]
            if not signals:
                raise ContractError("returned no signal")
        for signal in signals:
            with running(counting):
                values = self._checked(signal.values, (len(history),), "(steps,)")
            (tally,) = self._counter.tally(values[None], workers=self._workers)
            if signal.normal is not None:
                normal = unit_normals(signal.normal, f"the normal from {counting}")[0]
            elif tally.lives.normals is not None:
                normal = tally.lives.normals[tally.severities.argmax()]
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
            repeats = passes(self._method.law, tally.blocks(), self._method.material)
        except MultiaxError as error:
            raise type(error)(f"{error}{self._whole.place(0)}") from error.__cause__
        return Outcome(tally, 0.0 if np.isneginf(tally.lives.log_life).any() else repeats, normal)

    def _keep_if_worst(self, outcome: Outcome) -> float:
        score = outcome.score
        if self._worst is None or score > self._worst_score:
            self._worst, self._worst_score = outcome, score
        return score


def _refuse_rupture(method: Method, whole: StressBatch) -> None:
    """The law sees only equivalent amplitudes, which a high mean stress can leave small."""
    strength, history = method.material.tensile_strength or np.inf, whole.stress[0]
    suspects = np.flatnonzero(2 * np.einsum("tc,tc->t", history, history) >= strength**2)
    principal = np.linalg.eigvalsh(as_tensors(history[suspects]))[:, -1]
    if principal.max(initial=0) >= strength:
        raise NotApplicableError(
            f"{method.law} holds only below the tensile strength Rm = {strength:.4g}, but the "
            f"stress{whole.place(0)} reaches {principal.max():.4g} at step "
            f"{suspects[principal.argmax()]}"
        )
