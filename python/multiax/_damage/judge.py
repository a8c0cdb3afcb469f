"""What one point's history does on a given plane or signal, by the plugins themselves."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.contract import ContractError, checked_shape
from .._base.errors import MultiaxError
from .._base.lazy import lazy
from .._base.normals import unit_normals
from .._base.numbers import Floats, first_true, spell, whole
from .._loads.history import fixed_history
from .._loads.record import Record
from .._planes.plane_set import PlaneSet
from .._planes.planes import Planes
from .._plugins.counting import Signal
from .._plugins.law import passes
from .._plugins.plugin import running
from .counter import Counter
from .method import Method
from .tally import NO_CYCLE, Counted, Tallies, Tally

_LARGEST_SHARE = 0.1  # of one cycle in the damage, if that is to vary smoothly over planes


@dataclass(frozen=True)
class Outcome:
    """What one signal does."""

    tally: Counted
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
        return float(self.tally.lives.severities.max(initial=NO_CYCLE))

    def is_spread_out(self) -> bool:
        damages = self.tally.damages
        return bool(0 < damages.max(initial=0) <= _LARGEST_SHARE * damages.sum() < np.inf)


class Judge:
    def __init__(self, method: Method, record: Record) -> None:
        self.method, self.record, self.counter = method, record, Counter(method, record)

    def on_plane(self, normal: Floats) -> Outcome:
        tallies = self.counter.tally_on_planes(self.plane_signals(normal[None]), normal[None])
        return self._outcome(tallies[int(self._scores(tallies).argmax())], normal)

    def scores_on_planes(self, normals: Floats) -> Floats:
        tallies = self.counter.tally_on_planes(self.plane_signals(normals), normals)
        scores = np.full(len(normals), -np.inf)
        np.maximum.at(scores, tallies.planes, self._scores(tallies))
        return scores

    def worst_tallies(self, normals: Floats) -> list[Tally]:
        """On each plane, that of the signal with the largest Miner sum."""
        tallies = self.counter.tally_on_planes(self.plane_signals(normals), normals)
        order = np.lexsort((-tallies.miner_scores(), tallies.planes))
        firsts = np.searchsorted(tallies.planes[order], np.arange(len(normals)))
        return [tallies[int(index)] for index in order[firsts]]

    def on_signal(self, signal: Signal, workers: int) -> Outcome:
        tallies = self.counter.tally(self.values_of(signal), workers)
        tally, normal = tallies[int(self._scores(tallies).argmax())], None
        if signal.normal is not None:
            normal = unit_normals(signal.normal, f"the normal from {self.method.counting}")[0]
        elif tally.lives.normals is not None and len(tally.cycles):
            normal = tally.lives.normals[tally.lives.severities.argmax()]
        return self._outcome(tally, normal)

    def plane_signals(self, normals: Floats) -> Floats:
        """(planes, signals, steps)"""
        counting: Any = self.method.counting
        planes = Planes(PlaneSet(self.record.batch, normals.T[:, None]))
        shape = (self.record.steps, len(normals), 1)
        with running(counting):
            given = counting.signal(planes, self._constants)
            is_list = isinstance(given, list | tuple) and (not given or np.ndim(given[0]) == 3)
            if is_list and not given:
                raise ContractError("returned no signal")
            signals = [
                self._checked(signal, shape, "(steps, planes, points)")[..., 0].T
                for signal in (given if is_list or np.ndim(given) == 4 else [given])
            ]
        return signals[0][:, None] if len(signals) == 1 else np.stack(signals, axis=1)

    @lazy
    def signals(self) -> list[Signal]:
        """Of a counting variable that does not go plane by plane."""
        history = fixed_history(
            self.record.by_component.T, self.record.time, self.record.covariance
        )
        with running(self.method.counting):
            given = self.method.counting.signals(history, self._constants)
            signals = [each if isinstance(each, Signal) else Signal(each) for each in given]
            if not signals:
                raise ContractError("returned no signal")
        return signals

    def values_of(self, signal: Signal) -> Floats:
        with running(self.method.counting):
            steps = self.record.steps * whole(signal.passes, f"passes from {self.method.counting}")
            return self._checked(signal.values, (steps,), "(steps,)")

    @lazy
    def _constants(self) -> Any:
        return self.method.counting_constants()

    def _scores(self, tallies: Tallies) -> Floats:
        if self.method.allowed_sum is None:
            return np.array([self._outcome(tallies[i], None).score for i in range(len(tallies))])
        return self.method.as_scores(tallies.miner_scores())

    def _checked(self, signal: object, shape: tuple[int, ...], axes: str) -> Floats:
        values: Floats = checked_shape(signal, shape, axes)
        if not np.isfinite(values).all():
            index = first_true(~np.isfinite(values))
            raise ContractError(
                f"returned {spell(values[index])}{self.record.place} at step {index[0]}"
            )
        return values

    def _outcome(self, tally: Tally, normal: Floats | None) -> Outcome:
        return outcome_of(self.method, self.record.place, tally, normal, tally.passes)


def outcome_of(
    method: Method, place: str, tally: Counted, normal: Floats | None, covered: int = 1
) -> Outcome:
    """`covered` is the number of passes that the tally's blocks make."""
    try:
        repeats = passes(method.law, tally.blocks(), method.material) * covered
    except MultiaxError as error:
        # One point beyond the law's reach must not cost the others their results.
        if place and method.law_refuses_load(error):
            return Outcome(tally, 0.0, normal, str(error))
        raise type(error)(f"{error}{place}") from error.__cause__
    return Outcome(tally, 0.0 if np.isneginf(tally.lives.log_life).any() else repeats, normal)
