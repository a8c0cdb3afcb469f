"""A duty cycle as a weighted sum of a few histories that each repeat.

With whole repeats, the cycles of the written-out history are those of all events joined, once each,
and those of each event closed on itself, once less than it repeats.
"""

from dataclasses import dataclass

from .._base.numbers import Floats, Ints
from .mixing import SharedChannels


@dataclass(frozen=True, eq=False)
class Run:
    """Some steps of the joined history, closed on themselves."""

    rows: Ints
    weight: float
    """How often it comes in one pass."""
    time: Floats | None
    channels: SharedChannels | None = None
    """Of a superposition: those that are not 0 on these rows, and their load cases."""
    cases: Ints | None = None


@dataclass(frozen=True, eq=False)
class Schedule:
    runs: tuple[Run, ...]
    names: tuple[str, ...]
    events: Ints
    """For each step of the joined history, its event among `names`."""
    length: float | None
    unit: str
