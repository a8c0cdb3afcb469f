"""Lets Ctrl-C, or an error in one task, stop the tasks that other threads are running."""

import threading
from contextvars import ContextVar

cancel_flag: ContextVar[threading.Event | None] = ContextVar("cancel_flag", default=None)


class Cancelled(BaseException):
    """Unwinds a task whose result nobody waits for any more."""


def stop_if_cancelled() -> None:
    flag = cancel_flag.get()
    if flag is not None and flag.is_set():
        raise Cancelled
