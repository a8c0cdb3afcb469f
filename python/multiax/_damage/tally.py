"""Counts cycles on scalar signals, and finds the life of each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from .. import _core
from .._base.numbers import Floats, Ints
from .._loads.batch import StressBatch
from .._materials.curves import strength_at
from .._periodic.life_over_planes import LifeOverPlanes, Lives
from .._plugins.blocks import Blocks, tension_curve
from .._plugins.calibration import Calibration
from .._plugins.criterion import Criterion
from .._running.parallel import map_threads
from .rainflow import Records, as_records
from .resolved_cycles import ResolvedCycles

_SAMPLES_PER_GROUP = 1 << 16
_SEARCHED_CYCLES_PER_GROUP = 512
_RESOLVED_CYCLES_PER_GROUP = 1 << 14


@dataclass(frozen=True)
class Cycles:
    """The cycles of one signal. Cycle i owns `lengths[i]` instants from `starts[i]` on."""

    signal: Floats
    instants: Floats
    starts: Ints
    lengths: Ints
    turns: Ints

    @property
    def ends(self) -> Floats:
        """The instant at which each closes. The end of a pass is `steps`, not 0."""
        ends = self.instants[self.starts + self.lengths - 1]
        return np.where(ends == 0, len(self.signal), ends)


@dataclass(frozen=True)
class Tally:
    """One signal's cycles and their lives, in the order in which they close within a pass."""

    cycles: Cycles
    lives: Lives
    calibration: Calibration

    @property
    def damages(self) -> Floats:
        return np.asarray(10.0**-self.lives.log_life)

    @property
    def severities(self) -> Floats:
        """Each cycle's damage, or how far it is below the endurance limit as a negative number."""
        return np.where(self.lives.log_life < np.inf, self.damages, self.lives.endurance_usage - 1)

    def blocks(self) -> Blocks:
        count = len(self.cycles.turns)
        return Blocks(np.ones(count), np.zeros(count), self._amplitudes, lambda: self.lives.cycles)

    def table(self) -> Records:
        cycles = self.cycles
        starts = cycles.instants[cycles.starts].astype(np.int64)
        first, second = cycles.signal[starts], cycles.signal[cycles.turns]
        columns = {
            "start": starts,
            "turn": cycles.turns,
            "end": cycles.ends + len(cycles.signal) * (cycles.ends <= starts),
            "range": np.abs(first - second),
            "mean": (first + second) / 2,
            "life": self.lives.cycles,
            "damage": self.damages,
            "in_domain": self.lives.in_domain(self.calibration),
        }
        return as_records(columns)

    def _amplitudes(self) -> Floats:
        curve = tension_curve(self.calibration.material, "the reversed stress of equal life")
        strength = strength_at(curve, self.lives.read_at(self.calibration))
        share = np.maximum(self.lives.endurance_usage, 0)
        return np.where(self.lives.log_life < np.inf, strength, share * strength)


class Counter:
    """Counts the signals of one point's history."""

    def __init__(self, criterion: Criterion, calibration: Calibration, whole: StressBatch) -> None:
        self._criterion, self._calibration, self._whole = criterion, calibration, whole
        self._history = whole.stress[0]
        self._size = float(np.abs(self._history - self._history[0]).max())
        self._reads_tensors = False  # which needs cycles of one length

    def tally(
        self, signals: Floats, normals: Floats | None = None, workers: int = 1
    ) -> list[Tally]:
        """For (signals, steps), each judged on its own plane or else by the whole criterion."""
        instants, starts, lengths, turns, firsts = self._extract(signals)
        cycles = Cycles(signals[0], instants, starts, lengths, turns)
        owners = np.repeat(np.arange(len(signals)), np.diff(firsts))
        lives = self._solve(cycles, normals, owners, workers)

        ends = cycles.ends
        tallies = []
        for signal, first, last in zip(signals, firsts[:-1], firsts[1:], strict=True):
            # Counting began at the signal's largest value, but a law starts where the history does.
            order = first + np.argsort(ends[first:last], kind="stable")
            own = Cycles(signal, instants, starts[order], lengths[order], turns[order])
            tallies.append(Tally(own, lives[order], self._calibration))
        return tallies

    def plane_of_worst_cycle(self, tally: Tally) -> Floats | None:
        """The plane that the tally's most severe cycle would choose on its own."""
        if not len(tally.cycles.turns):
            return None
        cycles, worst = tally.cycles, [tally.severities.argmax()]
        alone = self._gather(cycles.instants, cycles.starts[worst], cycles.lengths[worst])
        return LifeOverPlanes(self._criterion, self._calibration, alone).search().normals

    def _solve(self, cycles: Cycles, normals: Floats | None, owners: Ints, workers: int) -> Lives:
        """On the plane of each cycle's owner, or else by the whole criterion."""
        count, lengths = len(owners), cycles.lengths

        def solve(group: Ints) -> list[tuple[Ints, Lives]]:
            if self._reads_tensors and np.ptp(lengths[group]):
                runs = (group[lengths[group] == length] for length in np.unique(lengths[group]))
                return [part for run in runs for part in solve(run)]
            spans = cycles.instants, cycles.starts[group], lengths[group]
            batch = self._gather(*spans)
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
            groups = (np.arange(i, min(i + size, count)) for i in range(0, count, size))
        lives = Lives(np.empty(count), np.empty(count), None)
        for group, found in chain.from_iterable(map_threads(solve, groups, workers)):
            lives.log_life[group] = found.log_life
            lives.endurance_usage[group] = found.endurance_usage
            if found.normals is not None:
                lives.normals = np.empty((count, 3)) if lives.normals is None else lives.normals
                lives.normals[group] = found.normals
        return lives

    def _extract(self, signals: Floats) -> tuple[Floats, Ints, Ints, Ints, Ints]:
        instants, offsets, turns, firsts = _core.extract_cycles(signals)
        starts, lengths = offsets[:-1], np.diff(offsets)
        constant = np.diff(firsts) == 0
        if self._size and constant.any():
            # A signal that misses the load altogether must not make it harmless: it is one cycle.
            steps, at = signals.shape[1], firsts[:-1][constant]
            starts = np.insert(starts, at, len(instants))
            lengths = np.insert(lengths, at, steps + 1)
            instants, turns = np.r_[instants, :steps, 0], np.insert(turns, at, 0)
            firsts = firsts + np.r_[0, np.cumsum(constant)]
        return instants, starts, lengths, turns, firsts

    def _gather(self, instants: Floats, starts: Ints, lengths: Ints) -> StressBatch:
        samples = partial(_core.gather_cycles, self._history, instants, starts, lengths)
        return self._whole.pieces(samples, lengths)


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
