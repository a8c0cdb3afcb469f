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
from .._loads.record import Record
from .._periodic.life_over_planes import LifeOverPlanes, Lives
from .._periodic.pruning import on_corners
from .._planes.reductions import TIE
from .._running.parallel import map_threads
from .cycles import Cycles, count
from .method import Method
from .repetition import NOISE, repetition_of
from .resolved_cycles import ResolvedCycles
from .tally import Tallies, Tally

_SAMPLES_PER_GROUP = 1 << 16
_SEARCHED_CYCLES_PER_GROUP = 512
_RESOLVED_CYCLES_PER_GROUP = 1 << 14


class Counter:
    def __init__(self, method: Method, record: Record) -> None:
        self._criterion, self._calibration, self._record = (
            method.criterion,
            method.calibration,
            record,
        )
        self._size = float(np.ptp(record.corners, axis=0).max())
        self.is_static = not self._size
        self.repetition = repetition_of(record) if method.counting.loses_no_cycle else None
        self._tie = NOISE if self.repetition else TIE  # noise must not choose between planes
        self._reads_tensors = False  # which needs cycles of one length

    @lazy
    def as_one_cycle(self) -> Lives:
        """The life of the whole pass, as `life` gives it."""
        (lives,) = on_corners(self._search, self._criterion, self._record.chunk)
        return lives

    def as_one_cycle_on(self, normals: Floats) -> Lives:
        steps, planes = self._record.steps, np.arange(len(normals))
        marks = np.tile([0.0, 0, steps], (len(planes), 1))
        cycles = Cycles(np.arange(steps, dtype=float), 0 * planes, 0 * planes + steps, marks)
        return self._solve(cycles, normals, planes, 1)

    def tally_on_planes(self, signals: Floats, normals: Floats) -> Tallies:
        """Of (planes, signals, steps), each cycle judged on its plane."""
        counts = count(signals, self.repetition, self.is_static)
        owners = np.repeat(counts.sources // signals.shape[1], np.diff(counts.firsts))
        lives = self._solve(counts.cycles, normals, owners, 1)
        tallies = Tallies(signals, counts, lives, self._calibration)
        if self.repetition:
            tallies.raise_worst_cycles(self.as_one_cycle_on(normals), self.repetition.periods)
        return tallies

    def tally(self, signal: Floats, workers: int) -> Tallies:
        """Of one signal over one or more passes, each cycle judged by the whole criterion."""
        passes, repetition = len(signal) // self._record.steps, self.repetition
        repetition = repetition and replace(repetition, periods=repetition.periods * passes)
        counts = count(signal[None, None], repetition, self.is_static)
        cycles = replace(counts.cycles, instants=counts.cycles.instants % self._record.steps)
        lives = self._solve(cycles, None, np.zeros(len(cycles), np.int64), workers)
        tallies = Tallies(signal[None, None], counts, lives, self._calibration, passes)
        if repetition:
            tallies.raise_worst_cycles(self.as_one_cycle, repetition.periods)
        return tallies

    def plane_of_worst_cycle(self, tally: Tally) -> Floats | None:
        """The plane that the tally's most severe cycle would choose on its own."""
        if not len(tally.cycles):
            return None
        worst = tally.cycles[np.array([tally.lives.severities.argmax()])]
        return self._search(self._gather(worst)).normals

    def _search(self, batch: StressBatch) -> Lives:
        return LifeOverPlanes(self._criterion, self._calibration, batch, tie=self._tie).search()

    def _solve(self, cycles: Cycles, normals: Floats | None, owners: Ints, workers: int) -> Lives:
        """On the plane of each cycle's owner, or else by the whole criterion."""
        total, lengths = len(owners), cycles.lengths

        def solve(group: Ints) -> list[tuple[Ints, Lives]]:
            if self._reads_tensors and np.ptp(lengths[group]):
                runs = (group[lengths[group] == length] for length in np.unique(lengths[group]))
                return [part for run in runs for part in solve(run)]
            spans = cycles.instants, cycles.starts[group], lengths[group]
            batch = self._gather(cycles[group])
            solver = LifeOverPlanes(self._criterion, self._calibration, batch, tie=self._tie)
            if normals is None:
                found = solver.search()
            else:
                resolved = _core.resolve_cycles(
                    self._record.history, self._size, *spans, normals, owners[group]
                )
                own = normals.T.take(owners[group], axis=1)[..., None]
                found = solver.on_planes(
                    ResolvedCycles(batch, own, resolved, np.arange(len(group)))
                )
            if batch.fell_short:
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
        return self._record.batch.pieces(
            partial(_core.gather_cycles, self._record.history, *spans), cycles.lengths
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
