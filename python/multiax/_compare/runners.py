"""Runs every method on every dataset, in threads or in processes."""

import multiprocessing
import pickle
import signal
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cached_property

from .._materials.dataset import Dataset
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion
from .._running.parallel import map_threads
from .judging import Loads
from .trials import Trial, run_trials

Job = tuple[Criterion | CountingVariable, str, str]  # a method, its label and a dataset's name
Results = Generator[list[Trial], None, None]

_TRIALS_PER_PROCESS = 3000  # which pay for starting it


class Bench:
    """The datasets, and whether strengths are estimated on each."""

    def __init__(self, datasets: Mapping[str, Dataset], estimated: Mapping[str, bool]) -> None:
        self.datasets, self._estimated = datasets, estimated

    @cached_property
    def _loads(self) -> dict[str, Loads]:
        return {name: Loads(dataset) for name, dataset in self.datasets.items()}

    def run(self, job: Job) -> list[Trial]:
        method, label, name = job
        dataset, loads = self.datasets[name], self._loads[name]
        return run_trials(method, label, dataset, self._estimated[name], loads)


def in_threads(bench: Bench, jobs: Sequence[Job], workers: int) -> Results:
    return map_threads(bench.run, jobs, workers)


def in_processes(bench: Bench, jobs: Sequence[Job], workers: int) -> Results:
    """Faster, since much of the work is in Python. It imports the main module again, so it is only
    for our own command line."""
    trials = sum(len(bench.datasets[name]) for *_, name in jobs)
    done = 0
    if (count := min(workers, trials // _TRIALS_PER_PROCESS)) > 1:
        pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _set_up, (bench,))
        try:
            for result in pool.map(_run, jobs):
                done += 1
                yield result
        except (BrokenProcessPool, pickle.PicklingError, AttributeError, TypeError, OSError):
            pass  # a plugin that cannot travel, or a machine that allows no processes
        finally:
            pool.shutdown(cancel_futures=True)
    yield from in_threads(bench, jobs[done:], workers)


_bench: Bench


def _set_up(bench: Bench) -> None:
    global _bench
    _bench = bench
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the run


def _run(job: Job) -> list[Trial]:
    return _bench.run(job)
