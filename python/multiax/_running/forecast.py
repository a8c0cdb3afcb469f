"""Says early that a run will be long."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .._base.errors import LongRunWarning, warn

MORE_WORKERS = "More workers, or an executor on a cluster, would shorten it"

_LONG_SECONDS = 600
_TRIAL_SECONDS = 5  # the first chunks also pay for loading and warming up

_is_watched = ContextVar("is_watched", default=False)


@contextmanager
def forecasting(advice: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with the work done and the total. Within another forecast it is silent."""
    start, is_silent = time.monotonic(), _is_watched.get()

    def watch(done: int, total: int) -> None:
        nonlocal is_silent
        elapsed = time.monotonic() - start
        if is_silent or elapsed < _TRIAL_SECONDS or not 0 < done < total:
            return
        if (seconds := elapsed * total / done) > _LONG_SECONDS:
            is_silent = True
            length = (
                f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.0f} hours"
            )
            warn(f"This run will take about {length}. {advice}", LongRunWarning)

    token = _is_watched.set(True)
    try:
        yield watch
    finally:
        _is_watched.reset(token)
