"""The progress bar, on standard error, for work that takes more than a moment."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from rich.console import Console
from rich.progress import Progress

_DELAY_SECONDS = 0.5


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    console = Console(stderr=True)
    visible = console.is_terminal or console.is_jupyter
    bar = Progress(console=console, transient=True, redirect_stdout=False, disable=not visible)
    task = bar.add_task("multiax")
    due = time.monotonic() + _DELAY_SECONDS
    with ExitStack() as stack:

        def report(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if visible and not bar.live.is_started and time.monotonic() > due:
                stack.enter_context(bar)

        yield report
