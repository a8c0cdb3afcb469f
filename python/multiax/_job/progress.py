"""One measure of progress for a whole job: from its search to the last file that it writes."""

import time
from collections.abc import Callable

from .job import Job

_TOTAL = 1000
# Rough times, of which only the order of magnitude matters: each is measured once it has begun.
_SECONDS_A_ROW, _SECONDS_A_REPORT = 4e-5, 3.0
_SECONDS_A_PLACE, _SECONDS_A_LOAD_VALUE = 1.5, 2e-6


class JobProgress:
    """Reports the time spent as a share of the time expected."""

    def __init__(
        self, report: Callable[[int, int], object], start: float, job: Job, has_report: bool
    ) -> None:
        """`start` is the `time.monotonic()` at which the job began to be read."""
        self._report, self._start, self._reported = report, start, 0
        self._output_start = time.monotonic()
        self._first: tuple[float, int] | None = None
        values = sum(event.channels.values.size for event in job.loadings[0].events)
        self._place = (_SECONDS_A_PLACE + _SECONDS_A_LOAD_VALUE * values) / 2 * has_report
        self._files = _SECONDS_A_ROW * len(job.model.ids) * len(job.criteria)
        places = 2 * max(job.hot_spots, 1) * len(job.criteria)  # each is explained, then drawn
        self._output = self._files + _SECONDS_A_REPORT * has_report + places * self._place
        self._output_done = 0.0

    def searched(self, done: int, total: int) -> None:
        self._output_start = now = time.monotonic()
        # What comes before the first report, such as the notches, tells nothing of the pace.
        then, done_then = self._first = self._first or (now, done)
        if done > done_then:
            self._expect((now - then) * (total - done) / (done - done_then) + self._output)

    def wrote_the_tables(self) -> None:
        self._did(self._files)

    def did_a_place(self) -> None:
        """Its explanation, or its pictures."""
        self._did(self._place)

    def finish(self) -> None:
        self._report(_TOTAL, _TOTAL)

    def _did(self, guessed_seconds: float) -> None:
        self._output_done += guessed_seconds
        # The guess counts for as much as a second's measurement.
        pace = (time.monotonic() - self._output_start + 1) / (self._output_done + 1)
        self._expect(pace * max(self._output - self._output_done, 0))

    def _expect(self, seconds_left: float) -> None:
        spent = time.monotonic() - self._start
        share = spent / max(spent + seconds_left, 1e-9)
        self._reported = max(self._reported, min(int(share * _TOTAL), _TOTAL - 1))
        self._report(self._reported, _TOTAL)
