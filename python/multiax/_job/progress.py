"""One measure of progress for a whole job: from its search to the last file that it writes."""

import time
from collections.abc import Callable

from .._running.stages import Share
from .job import Job

_TOTAL = 1000
# Rough times, of which only the order of magnitude matters: each is measured once it has begun.
_SECONDS_A_ROW, _SECONDS_A_REPORT = 4e-5, 3.0
_SECONDS_TO_DRAW_A_PLACE, _SECONDS_TO_EXPLAIN_A_LOAD_VALUE = 2.0, 1e-6
_TRUST_IN_THE_GUESS = 5.0  # as seconds of measurement


class JobProgress:
    def __init__(
        self, report: Callable[[int, int], object], start: float, job: Job, has_report: bool
    ) -> None:
        """`start` is the `time.monotonic()` at which the job began to be read."""
        self._share, self._output_start = Share(report, _TOTAL, start), time.monotonic()
        self._first: tuple[float, int] | None = None
        values = sum(event.channels.values.size for event in job.loadings[0].events)
        self._explaining = _SECONDS_TO_EXPLAIN_A_LOAD_VALUE * values
        self._tables = _SECONDS_A_ROW * len(job.model.ids) * len(job.criteria)
        places = max(job.hot_spots, 1) * len(job.criteria)
        page = _SECONDS_A_REPORT + places * (self._explaining + _SECONDS_TO_DRAW_A_PLACE)
        self._output, self._output_done = self._tables + page * has_report, 0.0

    def searched(self, done: int, total: int) -> None:
        self._output_start = now = time.monotonic()
        # What comes before the first report, such as the notches, tells nothing of the pace.
        then, done_then = self._first = self._first or (now, done)
        if done > done_then:
            self._share.expect((now - then) * (total - done) / (done - done_then) + self._output)

    def wrote_the_tables(self) -> None:
        self._did(self._tables)

    def explained_a_place(self) -> None:
        self._did(self._explaining)

    def drew_a_place(self) -> None:
        self._did(_SECONDS_TO_DRAW_A_PLACE)

    def finish(self) -> None:
        self._share.finish()

    def _did(self, guessed_seconds: float) -> None:
        self._output_done += guessed_seconds
        spent = time.monotonic() - self._output_start
        pace = (spent + _TRUST_IN_THE_GUESS) / (self._output_done + _TRUST_IN_THE_GUESS)
        self._share.expect(pace * max(self._output - self._output_done, 0))
