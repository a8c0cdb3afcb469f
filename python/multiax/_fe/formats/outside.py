"""Formats that meshioplusplus reads for us, in whole or in part."""

import io
import mmap
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path

from ..._base.errors import MultiaxError
from ..._base.optional import optional
from ..._io.text import file_errors
from ..fields import is_stress_name, tells_of_a_part, tells_of_modes
from ..source import Choice
from ..steps import Analysis
from .base import Format


class OutsideFormat(Format):
    def __init__(self, path: Path, choice: Choice) -> None:
        super().__init__(path, choice)
        self.library = optional("meshioplusplus", "fe", f"reading {path.name}")

    @abstractmethod
    def is_whole(self) -> bool:
        """The file starts and ends as one of its format does."""

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with redirect_stderr(io.StringIO()):  # it remarks on much that is no stress
                yield
        except (MultiaxError, MemoryError):
            raise
        except (Exception, SystemExit) as error:  # the reader's errors are of many types
            if not self.is_whole():
                raise MultiaxError(
                    f"{self.path} is truncated or not of its format: {error}"
                ) from None
            raise self.limit(f"its reader stops with: {error or type(error).__name__}") from None

    def limit(self, cause: str) -> MultiaxError:
        return MultiaxError(
            f"multiax cannot read {self.path}, though the file may well be sound: {cause}. "
            "Export the stress as a table or a VTU"
        )

    @contextmanager
    def _bytes(self) -> Iterator[mmap.mmap]:
        with (
            file_errors(self.path),
            self.path.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            yield data

    def _analysis_by_names(self, names: Iterable[str]) -> Analysis:
        """For formats that do not state it, from the names of their arrays."""
        names = list(names)
        wanted = [self.choice.field] if self.choice.field else filter(is_stress_name, names)
        if any(map(tells_of_a_part, wanted)):
            return "harmonic"
        return "modal" if any(map(tells_of_modes, names)) else "unknown"
