"""How much of a file was read, and what it was held against."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Count:
    """Of the nodes, the elements or the result sets of one file."""

    file: str
    what: str
    total: int
    read: int
    left_out: Mapping[str, int]
    """How many, by the reason."""

    def __str__(self) -> str:
        reasons = "; ".join(f"{number:,} {reason}" for reason, number in self.left_out.items())
        rest = f". Left out: {reasons}" * bool(reasons)
        return f"{self.read:,} of {self.total:,} {self.what} read{rest}"


@dataclass(frozen=True)
class Check:
    """The stress as it was read, against something else in its file."""

    against: str
    passed: bool
    finding: str

    def __str__(self) -> str:
        return f"{self.against}: {'' if self.passed else 'MISMATCH, '}{self.finding}"
