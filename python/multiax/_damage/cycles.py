"""Cuts a history into the cycles of scalar signals."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base.numbers import Floats, Ints
from .repetition import Repetition


@dataclass(frozen=True)
class Cycles:
    """Cycle i owns `lengths[i]` instants from `starts[i]` on."""

    instants: Floats
    starts: Ints
    lengths: Ints
    marks: Floats
    """(cycles, 3): the instants of its two reversals, and of its closing, which is never 0."""

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Ints) -> "Cycles":
        return Cycles(self.instants, self.starts[rows], self.lengths[rows], self.marks[rows])

    def with_parts(self, at: Ints, steps: int, parts: int) -> "Cycles":
        """Before each of these rows, the whole pass in `parts` equal cycles."""
        edges = np.arange(parts + 1) * steps // parts
        at, copies = np.repeat(at, parts), len(at)
        marks = np.c_[edges[:-1], edges[:-1], edges[1:]]
        return Cycles(
            np.r_[self.instants, :steps],
            np.insert(self.starts, at, np.tile(len(self.instants) + edges[:-1], copies)),
            np.insert(self.lengths, at, np.tile(np.diff(edges), copies)),
            np.insert(self.marks, at, np.tile(marks, (copies, 1)), axis=0),
        )


@dataclass(frozen=True)
class Counts:
    """Count i has the cycles from `firsts[i]` on. `sources[i]` is its signal's flat index."""

    cycles: Cycles
    firsts: Ints
    sources: Ints


def count(signals: Floats, repetition: Repetition | None, is_static: bool) -> Counts:
    """Of (planes, signals, steps), by our own rules if given a `repetition`."""
    tolerance, periods = (repetition.tolerance, repetition.periods) if repetition else (0, 1)
    instants, offsets, marks, firsts, sources = _core.extract_cycles(
        signals, repetition is not None, tolerance, periods
    )
    marks, steps = marks.reshape(-1, 3), signals.shape[2]
    marks[marks[:, 2] == 0, 2] = steps
    cycles = Cycles(instants, offsets[:-1], np.diff(offsets), marks)
    if not is_static and (blind := np.diff(firsts) == 0).any():
        # A signal that misses the load altogether must not make it harmless.
        cycles = cycles.with_parts(firsts[:-1][blind], steps, periods)
        firsts = firsts + periods * np.r_[0, np.cumsum(blind)]
    return Counts(cycles, firsts, sources)
