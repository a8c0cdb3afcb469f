"""Progress through stages whose items take very different times."""

import time
from collections.abc import Callable, Sequence

import numpy as np

from .._base.numbers import Floats


class Stages:
    """Reports the time spent as a share of the time expected, which it learns as the work goes."""

    def __init__(
        self, report: Callable[[int, int], object], total: int, relative_times: Sequence[float]
    ) -> None:
        """`report` gets numbers up to `total`. Each stage has a guess at the time of one item."""
        self._report, self._total, self._reported = report, total, 0
        self._is_warm = False
        self._guesses = np.array(relative_times, float)
        self._done, self._seconds, self._expected = np.zeros((3, len(relative_times)))

    def expect(self, stage: int, items: float) -> None:
        """That are yet to be begun."""
        self._expected[stage] = items

    def begin(self, stage: int, items: int) -> Callable[[int, int], None]:
        """A function to call with the part of these items that is done, and its total."""
        start = time.monotonic()
        done_before, seconds_before = self._done[stage], self._seconds[stage]

        def report(part: int, total: int) -> None:
            nonlocal start, done_before
            if not self._is_warm:  # the first items also pay for what all of them share
                self._is_warm, start, done_before = True, time.monotonic(), -items * part / total
                self._report(0, self._total)
                return
            self._done[stage] = done_before + items * part / total
            self._seconds[stage] = seconds_before + time.monotonic() - start
            left = self._expected.copy()
            left[stage] += items * (1 - part / total)
            spent = self._seconds.sum()
            share = spent / max(spent + left @ self._seconds_each(), 1e-9)
            self._reported = max(self._reported, min(int(share * self._total), self._total - 1))
            self._report(self._reported, self._total)

        return report

    def finish(self) -> None:
        self._report(self._total, self._total)

    def _seconds_each(self) -> Floats:
        """As measured, or else in the guessed ratio to the stage before."""
        each, pace = np.zeros(len(self._done)), 0.0
        for stage, guess in enumerate(self._guesses):
            if self._done[stage]:
                pace = self._seconds[stage] / self._done[stage] / guess
            each[stage] = pace * guess
        return each
