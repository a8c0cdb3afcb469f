"""A solver's file, and what the user has said about it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._base.errors import MultiaxError, warn
from .steps import Stored


@dataclass(frozen=True)
class Choice:
    field: str | None = None
    location: str | None = None
    order: str | Sequence[str] | None = None
    sheet: str | None = None
    decimal: str | None = None


@dataclass
class Seen:
    """What reading has found out, for `multiax inspect`."""

    fields: dict[str, None] = field(default_factory=dict)  # in the file's order
    chosen: str | None = None
    order: str = ""
    unit: str | None = None


class Source(ABC):
    def __init__(self, path: Path, choice: Choice) -> None:
        self.path, self.choice, self.seen = path, choice, Seen()

    @abstractmethod
    def stored(self) -> list[Stored]: ...

    def agree_with(self, sources: Sequence["Source"]) -> None:  # noqa: B027
        """Make, before any step is read, the choices that must hold for all of a model's files."""

    def conclude(self) -> None:  # noqa: B027
        """Raise or warn of what only all steps together can show."""

    def lack_of_stress(self) -> MultiaxError:
        return MultiaxError(f"{self.path} has no stress at any point")


def warn_of_mid_surface(what: object, remedy: str = "Write out both faces") -> None:
    warn(
        f"{what} gives shells at their mid-surface, where bending has been averaged away, so the "
        f"faces may bear far more. {remedy}"
    )
