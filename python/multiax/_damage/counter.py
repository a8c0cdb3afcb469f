"""Counts one point's history on scalar signals, and finds the life of each cycle."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from .. import _core
from .._base.lazy import lazy
from .._base.numbers import Floats, Ints
from .._loads.batch import StressBatch
from .._periodic.life_over_planes import LifeOverPlanes, Lives
from .._running.parallel import map_threads
from .cycles import Counts, Cycles, count
from .method import Method
from .repetition import repetition_of
from .resolved_cycles import ResolvedCycles
from .tally import Tally

_SAMPLES_PER_GROUP = 1 << 16
_SEARCHED_CYCLES_PER_GROUP = 512
_RESOLVED_CYCLES_PER_GROUP = 1 << 14


class Counter:
    def __init__(self, method: Method, whole: StressBatch) -> None:
        self._criterion, self._calibration, self._whole = (
            method.criterion,
            method.calibration,
            whole,
        )
        self._history = whole.stress[0]
        self._size = float(np.abs(self._history - self._history[0]).max())
        self.is_static = not self._size
        self._repetition = repetition_of(self._history) if method.counting.loses_no_cycle else None
        self._reads_tensors = False  # which needs cycles of one length

    @lazy
    def as_one_cycle(self) -> Lives:
        """The life of the whole pass, as `life` gives it."""
        return LifeOverPlanes(self._criterion, self._calibration, self._whole).search()

    def as_one_cycle_on(self, normals: Floats) -> Lives:
        steps, planes = len(self._history), np.arange(len(normals))
        marks = np.tile([0.0, 0, steps], (len(planes), 1))
        cycles = Cycles(np.arange(steps, dtype=float), 0 * planes, 0 * planes + steps, marks)
        return self._solve(cycles, normals, planes, 1)

    def tally_on_planes(
        self, signals: Floats, normals: Floats, planes: Ints
    ) -> list[tuple[int, Tally]]:
        """Of (signals, steps), each judged on one of the planes, which its tally comes with."""
        counts = count(signals, self._repetition, self.is_static)
        owners = np.repeat(planes[counts.sources], np.diff(counts.firsts))
        lives = self._solve(counts.cycles, normals, owners, 1)
        wholes = self.as_one_cycle_on(normals) if self._repetition else None
        tallies = self._split(signals, counts, lives, 1)
        return [
            (plane, self._completed(tally, wholes[plane : plane + 1]) if wholes else tally)
            for plane, tally in zip(planes[counts.sources].tolist(), tallies, strict=True)
        ]

    def tally(self, signal: Floats, workers: int) -> list[Tally]:
        """Of one signal over one or more passes, each cycle judged by the whole criterion."""
        passes = len(signal) // len(self._history)
        repetition = self._repetition and replace(
            self._repetition, periods=self._repetition.periods * passes
        )
        counts = count(signal[None], repetition, self.is_static)
        cycles = replace(counts.cycles, instants=counts.cycles.instants % len(self._history))
        lives = self._solve(cycles, None, np.zeros(len(cycles), np.int64), workers)
        tallies = self._split(signal[None], counts, lives, passes)
        return [self._completed(t, self.as_one_cycle) for t in tallies] if repetition else tallies

    def plane_of_worst_cycle(self, tally: Tally) -> Floats | None:
        """The plane that the tally's most severe cycle would choose on its own."""
        if not len(tally.cycles):
            return None
        worst = tally.cycles[np.array([tally.lives.severities.argmax()])]
        return (
            LifeOverPlanes(self._criterion, self._calibration, self._gather(worst)).search().normals
        )

    def _split(self, signals: Floats, counts: Counts, lives: Lives, passes: int) -> list[Tally]:
        tallies, ends = [], counts.cycles.marks[:, 2]
        for source, first, last in zip(
            counts.sources, counts.firsts, counts.firsts[1:], strict=False
        ):
            # Counting began at the signal's largest value, but a law starts where the history does.
            order = first + np.argsort(ends[first:last], kind="stable")
            own = counts.cycles[order]
            tallies.append(Tally(signals[source], own, lives[order], self._calibration, passes))
        return tallies

    def _completed(self, tally: Tally, whole: Lives) -> Tally:
        """Once in each period, the worst cycle is raised to the whole pass.

        Cycles share the samples out, so the ends of a reversal, or the peaks of shear and of
        normal stress, may otherwise meet in none of them.
        """
        assert self._repetition is not None
        severities = tally.lives.severities
        worst = np.argsort(-severities, kind="stable")[: self._repetition.periods * tally.passes]
        tally.lives.put(worst[severities[worst] < whole.severities[0]], whole)
        return tally

    def _solve(self, cycles: Cycles, normals: Floats | None, owners: Ints, workers: int) -> Lives:
        """On the plane of each cycle's owner, or else by the whole criterion."""
        total, lengths = len(owners), cycles.lengths

        def solve(group: Ints) -> list[tuple[Ints, Lives]]:
            if self._reads_tensors and np.ptp(lengths[group]):
                runs = (group[lengths[group] == length] for length in np.unique(lengths[group]))
                return [part for run in runs for part in solve(run)]
            spans = cycles.instants, cycles.starts[group], lengths[group]
            batch = self._gather(cycles[group])
            solver = LifeOverPlanes(self._criterion, self._calibration, batch)
            if normals is None:
                found = solver.search()
            else:
                resolved = _core.resolve_cycles(
                    self._history, self._size, *spans, normals, owners[group]
                )
                own = normals.T.take(owners[group], axis=1)[..., None]
                found = solver.on_planes(
                    ResolvedCycles(batch, own, resolved, np.arange(len(group)))
                )
            if batch.was_thinned:
                self._reads_tensors = True
                return solve(group)
            return [(group, found)]

        if normals is None:
            groups = _group(lengths, _SEARCHED_CYCLES_PER_GROUP)
        else:
            size = _RESOLVED_CYCLES_PER_GROUP
            groups = (np.arange(i, min(i + size, total)) for i in range(0, total, size))
        lives = Lives(np.empty(total), np.empty(total), None)
        for group, found in chain.from_iterable(map_threads(solve, groups, workers)):
            lives.put(group, found)
        return lives

    def _gather(self, cycles: Cycles) -> StressBatch:
        spans = cycles.instants, cycles.starts, cycles.lengths
        return self._whole.pieces(
            partial(_core.gather_cycles, self._history, *spans), cycles.lengths
        )


def _group(lengths: Ints, most_cycles: int) -> Iterator[Ints]:
    """Cycles of about one length, so that they fill the SIMD lanes evenly."""
    keys = lengths.astype(np.int16) if lengths.max(initial=0) < 1 << 15 else lengths  # a radix sort
    order = np.argsort(keys, kind="stable")
    reach = np.r_[0, np.cumsum(lengths[order])]
    start = 0
    while start < len(order):
        fitting = int(np.searchsorted(reach, reach[start] + _SAMPLES_PER_GROUP, side="right")) - 1
        stop = min(max(fitting, start + 1), start + most_cycles)
        yield order[start:stop]
        start = stop
