"""Adds up the runs of a duty cycle on each plane."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base.numbers import Floats, Ints
from .._loads.record import Record
from .._loads.schedule import Schedule
from .._periodic.life_over_planes import Lives
from .._plugins.blocks import Blocks
from .counter import Counter
from .judge import Outcome, outcome_of
from .method import Method
from .rainflow import Records, as_records
from .scorer import Scorer
from .tally import NO_CYCLE, Tally

# A law that minds the order gets the repeats of a run in rounds, up to this many blocks in all.
_MOST_BLOCKS, _MOST_ROUNDS = 5_000, 32


@dataclass(frozen=True)
class DutyTally:
    """The cycles of all runs, each on its own worst signal. Steps count along the join."""

    schedule: Schedule
    tallies: Sequence[Tally]

    @cached_property
    def lives(self) -> Lives:
        parts = [tally.lives for tally in self.tallies]
        log_life = np.concatenate([part.log_life for part in parts])
        return Lives(log_life, np.concatenate([part.endurance_usage for part in parts]), None)

    @cached_property
    def damages(self) -> Floats:
        return np.asarray(self._counts * 10.0**-self.lives.log_life)

    @cached_property
    def marks(self) -> Floats:
        parts = []
        for run, tally in zip(self.schedule.runs, self.tallies, strict=True):
            steps = np.floor(tally.marks - [0, 0, 1e-9])  # a cycle that closes last stays last
            parts.append(run.rows[steps.astype(np.int64) % len(run.rows)] + tally.marks - steps)
        return np.concatenate(parts)

    @property
    def shares(self) -> Floats:
        """Of each event in the Miner sum, and last of the cycles between them."""
        damages = np.isinf(self.damages) if np.isinf(self.damages).any() else self.damages
        sums = np.bincount(self._events % (count := len(self.schedule.names) + 1), damages, count)
        return sums / sums.sum() if sums.any() else np.zeros(count)

    def table(self) -> Records:
        tables = [tally.table() for tally in self.tallies]
        columns = {n: np.concatenate([t[n] for t in tables]) for n in tables[0].dtype.names or ()}
        starts, turns = self.marks.T[:2].astype(np.int64)
        columns |= {"start": starts, "turn": turns, "end": self.marks[:, 2], "damage": self.damages}
        return as_records(columns | {"count": self._counts, "event": self._events})

    def blocks(self) -> Blocks:
        """In the order of the written-out history, where an event's repeats follow its first."""
        rounds = max(1, min(_MOST_ROUNDS, _MOST_BLOCKS // max(len(self._counts), 1)))
        rows, counts, places, first = [], [], [], 0
        for run, tally in zip(self.schedule.runs, self.tallies, strict=True):
            own = first + np.arange(len(tally.marks))
            first, times = first + len(own), int(min(rounds, np.ceil(run.weight)))
            is_join = len(run.rows) == len(self.schedule.events) and run.weight <= 1
            rows.append(np.tile(own, times))
            counts.append(self._counts[rows[-1]] / times)
            places.append(self.marks[own, 2] if is_join else np.full(len(rows[-1]), run.rows[-1]))
        order = np.argsort(np.concatenate(places), kind="stable")
        chosen = np.concatenate(rows)[order]

        def amplitudes() -> Floats:
            return np.concatenate([tally.blocks().amplitude for tally in self.tallies])[chosen]

        count = np.concatenate(counts)[order]
        return Blocks(count, np.zeros(len(count)), amplitudes, lambda: self.lives.cycles[chosen])

    @cached_property
    def _counts(self) -> Floats:
        pairs = zip(self.schedule.runs, self.tallies, strict=True)
        return np.concatenate([np.full(len(t.marks), run.weight / t.passes) for run, t in pairs])

    @cached_property
    def _events(self) -> Ints:
        """-1 for a cycle whose reversals are in two."""
        first, second = self.schedule.events[self.marks.T[:2].astype(np.int64)]
        return np.where(first == second, first, -1)


class DutyScorer:
    """As `Scorer`. The worst signal of each run counts, so that none hides a cycle from another."""

    def __init__(self, method: Method, record: Record, slack: float) -> None:
        assert record.schedule
        self._method, self._record, self._schedule = method, record, record.schedule
        self._parts = [Scorer(method, part, slack) for part in record.parts]
        self._weights = np.array([run.weight for run in self._schedule.runs])

    @cached_property
    def whole(self) -> Counter:
        return Counter(self._method, self._record)

    @property
    def uses_core(self) -> bool:
        return any(part.uses_core for part in self._parts)

    def distrust_core(self) -> None:
        for part in self._parts:
            part.distrust_core()

    def on_planes(self, normals: Floats, with_margins: bool = True) -> Floats:
        if self._method.allowed_sum is None:
            return self.judged(normals)
        return self._summed([part.on_planes(normals, with_margins) for part in self._parts])

    def judged(self, normals: Floats) -> Floats:
        if self._method.allowed_sum is not None:
            return self._summed([part.judged(normals) for part in self._parts])
        by_plane = zip(*(part.judge.worst_tallies(normals) for part in self._parts), strict=True)
        return np.array([self._outcome(tallies, None).score for tallies in by_plane])

    def on_plane(self, normal: Floats) -> Outcome:
        return self._outcome([p.judge.worst_tallies(normal[None])[0] for p in self._parts], normal)

    def mirror_axis(self, frame: Floats) -> int | None:
        pairs = zip(self._parts, self._schedule.runs, strict=True)
        joins = (part for part, run in pairs if len(run.rows) == self._record.steps)
        return next((part.mirror_axis(frame) for part in joins), None)

    def hints(self, outcome: Outcome) -> list[Floats | None]:
        assert isinstance(outcome.tally, DutyTally)
        pairs = zip(self._parts, outcome.tally.tallies, strict=True)
        return [hint for part, t in pairs for hint in part.hints(Outcome(t, np.nan, None))]

    @property
    def cautions(self) -> list[str]:
        return [caution for part in self._parts for caution in part.cautions]

    def miner_score(self) -> float | None:
        scores = [NO_CYCLE if part.whole.is_static else part.miner_score() for part in self._parts]
        return None if None in scores else float(self._summed(np.array(scores)[:, None])[0])

    def worst_signal(self, workers: int, advance: Callable[[float], object]) -> Outcome:
        count = len(self._parts)
        each = [p.worst_signal(workers, lambda share: advance(share / count)) for p in self._parts]
        tallies = [outcome.tally for outcome in each if isinstance(outcome.tally, Tally)]
        sums = self._weights * [tally.damages.sum() for tally in tallies]
        worst = max(range(count), key=lambda i: (sums[i], each[i].score))
        return self._outcome(tallies, each[worst].normal)

    def _summed(self, scores: Sequence[Floats] | Floats) -> Floats:
        """A plane with no damage keeps its least margin."""
        sums = (self._weights[:, None] * np.maximum(scores, 0)).sum(axis=0)
        return np.asarray(np.where(sums > 0, sums, np.max(scores, axis=0)))

    def _outcome(self, tallies: Sequence[Tally], normal: Floats | None) -> Outcome:
        tally = DutyTally(self._schedule, tallies)
        return outcome_of(self._method, self._record.place, tally, normal)


def scorer_of(method: Method, record: Record, slack: float) -> Scorer | DutyScorer:
    return (DutyScorer if record.schedule else Scorer)(method, record, slack)
