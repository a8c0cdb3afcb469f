"""What is asked at every point."""

from dataclasses import dataclass

from ..._base.numbers import Floats
from ..method import Method


@dataclass(frozen=True)
class Task:
    method: Method
    time: Floats | None
    planes: Floats | None = None
    """Given by the user, in place of a search."""
    target: float | None = None
    """The repeats, by the law's own allowed sum, for which the safety factor is found."""
