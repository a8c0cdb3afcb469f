"""What is known of each point of a field, and the full search that settles it."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.numbers import Floats, Ints
from .._loads.batch import StressBatch
from .._loads.record import record_at
from .._loads.stress import Chunk, Field
from .._periodic.overstress import overstress
from .._running.parallel import Report, count_workers, map_chunks
from .duty import DutyTally
from .judge import Outcome
from .method import Method
from .point import PointDamage
from .rainflow import Records

_SAMPLES_PER_CHUNK = 1024
_MOST_POINTS_PER_CHUNK = 16
_PROGRESS_STEPS = 1000
_ROW = np.dtype(
    [(name, float) for name in ("score", "repeats", "damage", "endurance_usage", "overstress")]
    + [("normal", float, 3), ("in_domain", bool), ("exact", bool), ("searched", bool)]
)


@dataclass
class Findings:
    rows: NDArray[Any]
    """One for each point. `score` is `Outcome.score`; `normal` is NaN where there is none."""
    worst: tuple[int, Records] | None = None
    """Among the points that were searched: its row, and its table of cycles."""
    problems: dict[str, str] = field(default_factory=dict)
    """By kind, so that each kind is reported once."""
    shares: dict[int, Floats] = field(default_factory=dict)
    """For a duty cycle, `DutyTally.shares` by the row of each point that was judged in full."""

    @staticmethod
    def blank(count: int) -> "Findings":
        rows = np.zeros(count, _ROW)
        rows["normal"] = np.nan
        return Findings(rows)

    def put(self, rows: Ints, part: "Findings") -> None:
        if part.worst is not None:
            row, score = int(rows[part.worst[0]]), part.rows["score"][part.worst[0]]
            if self.worst is None or (score, -row) > (
                self.rows["score"][self.worst[0]],
                -self.worst[0],
            ):
                self.worst = row, part.worst[1]
        self.rows[rows] = part.rows
        self.shares |= {int(rows[row]): shares for row, shares in part.shares.items()}
        self.problems |= {
            kind: text for kind, text in part.problems.items() if kind not in self.problems
        }


@dataclass(frozen=True)
class Crew:
    """Who works on a field."""

    field: Field
    workers: int | None
    executor: Executor | None

    def update(
        self,
        findings: Findings,
        rows: Ints,
        task: Callable[[Chunk], Findings],
        size: int,
        report: Report,
    ) -> None:
        """Replaces these rising rows by what the task finds."""
        parts = map_chunks(task, self.field.only(rows), size, self.workers, self.executor, report)
        for start, part in zip(range(0, len(rows), size), parts, strict=True):
            findings.put(rows[start : start + size], part)

    def values(
        self, rows: Ints, task: Callable[[Chunk], Floats], size: int, report: Report
    ) -> Floats:
        """One for each of these rising rows."""
        parts = map_chunks(task, self.field.only(rows), size, self.workers, self.executor, report)
        return np.concatenate([np.zeros(0), *parts])

    def search(
        self, findings: Findings, rows: Ints, task: "partial[Findings]", report: Report
    ) -> None:
        """`task` is `search_chunk` up to its `time`."""
        size = min(_MOST_POINTS_PER_CHUNK, max(1, _SAMPLES_PER_CHUNK // self.field.steps))
        threads = count_workers(self.workers)
        if self.executor is not None or not 0 < len(rows) < threads * size:
            return self.update(findings, rows, task, size, report)
        # With too few points to go round, all threads work on one at a time.
        total, done = _PROGRESS_STEPS * len(rows), 0.0

        def advance(share: float) -> None:
            nonlocal done
            done += _PROGRESS_STEPS * share
            report(min(int(done), total), total)

        for row, chunk in zip(rows[:, None], self.field.only(rows).chunks(1), strict=True):
            findings.put(row, task(chunk, threads, advance))
        report(total, total)


def search_chunk(
    method: Method,
    planes: Floats | None,
    time: Floats | None,
    chunk: Chunk,
    workers: int = 1,
    advance: Callable[[float], object] = lambda share: None,
) -> Findings:
    findings = Findings.blank(len(chunk))
    for row in range(len(chunk)):
        record = record_at(chunk, row, time)
        point = PointDamage(method, record, workers, advance)
        found = finding_of(point.worst(planes))
        found.problems = point.problems()
        found.rows["overstress"] = overstress(StressBatch.single(record.corners), method.material)
        found.rows["exact"] = found.rows["searched"] = True
        findings.put(np.array([row]), found)
    return findings


def finding_of(outcome: Outcome) -> Findings:
    table, found = outcome.tally.table(), Findings.blank(1)
    row, found.worst = found.rows[0], (0, table)
    row["score"], row["repeats"], row["damage"] = (
        outcome.score,
        outcome.repeats,
        table["damage"].sum(),
    )
    row["endurance_usage"] = outcome.tally.lives.endurance_usage.max(initial=0)
    row["in_domain"] = table["in_domain"].all() and not outcome.refusal
    if isinstance(outcome.tally, DutyTally):
        found.shares[0] = outcome.tally.shares
    if outcome.normal is not None:
        row["normal"] = outcome.normal
    return found
