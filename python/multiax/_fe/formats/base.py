"""What a format may need beyond the general reader."""

import mmap
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ..._base.errors import MultiaxError
from ..._base.numbers import Ints
from ..._base.optional import optional
from ..._io.spelling import squeezed
from ..._loads.stress import COMPONENTS

_PLANE = ("xx", "yy", "zz", "xy")
_NODE_IDS = {
    "nodeid",
    "nodeids",
    "nodelabel",
    "globalnodeid",
    "globalnodeids",
    "pointid",
    "id",
    "ids",
}
_CELL_IDS = {"elementid", "elementids", "elementlabel", "globalelementid", "cellid", "id", "ids"}


class Format:
    """One file. The defaults suit a format that any program may write."""

    reader_name: ClassVar[str]
    preferred: ClassVar[Sequence[str]] = ()  # endings of the solver's own stress fields, best first
    first_id: ClassVar[int] = 0
    local_axes: ClassVar[bool] = False

    def __init__(self, path: Path) -> None:
        self.path = path
        self.library = optional("meshioplusplus", "fe", f"reading {path.name}")

    def meshes(self) -> Iterator[Any]:
        """One for each step."""
        yield from self._read_steps(self.path)

    def component_names(self, field: str, mesh: Any) -> Sequence[str] | None:
        return None

    def convention(self, field: str, width: int) -> Sequence[str] | None:
        """The order of components that the format itself lays down."""
        return {6: COMPONENTS, 4: _PLANE}.get(width)

    def at_integration_points(self, field: str) -> bool:
        """Whether a field with several values in each cell has them elsewhere than at its nodes."""
        return False

    def is_mode_shape(self, mesh: Any) -> bool:
        return False

    def node_ids(self, mesh: Any) -> Ints:
        named = [v for k, v in mesh.point_data.items() if self._is_id(k, _NODE_IDS)]
        return as_ids(named[0] if named else np.arange(len(mesh.points)) + self.first_id)

    def element_ids(self, mesh: Any) -> Ints:
        named = [np.concatenate(v) for k, v in mesh.cell_data.items() if self._is_id(k, _CELL_IDS)]
        return as_ids(named[0] if named else np.arange(sum(map(len, mesh.cells))) + self.first_id)

    def cell_regions(self, mesh: Any) -> dict[str, Ints]:
        """Sets of cells that the reader does not list as regions."""
        for name, values in mesh.cell_data.items():
            if squeezed(name) in (
                "material",
                "materialid",
                "materialids",
                "frdmaterial",
                "ansysmat",
            ):
                numbers = np.concatenate(values).ravel()
                return {f"material_{n}": np.flatnonzero(numbers == n) for n in np.unique(numbers)}
        return {}

    def _is_id(self, name: str, known: set[str]) -> bool:
        return squeezed(name) in known or name in (
            "med:num",
            "nastran:nid",
            "nastran:eid",
            "ansys:element",
        )

    def _read_steps(self, path: Path) -> Iterator[Any]:
        with self._reading():
            steps = len(self.library.read_metadata(path, self.reader_name)["time_values"])
        for step in range(max(steps, 1)):
            with self._reading():
                mesh = self.library.read(path, self.reader_name, time_step=step)
            yield mesh

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (MultiaxError, MemoryError):
            raise
        except (Exception, SystemExit) as error:  # the reader's errors are of many types
            raise MultiaxError(
                f"{self.path} is truncated, damaged or not of its format: {error}"
            ) from None

    @contextmanager
    def _bytes(self) -> Iterator[mmap.mmap]:
        with (
            self._reading(),
            self.path.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            yield data

    def _attributes(self, tag: str, field: str) -> dict[str, str]:
        """Those of the XML element that holds a field, which the reader drops."""
        with self._bytes() as data:
            for element in re.findall(rb"<%b\s[^<>]{0,4000}>" % tag.encode(), data):
                found = re.findall(
                    r"""(\w+)\s*=\s*(["'])(.*?)\2""", element.decode(errors="replace")
                )
                if (attributes := {key: value for key, _, value in found}).get("Name") == field:
                    return attributes
        return {}


def as_ids(values: Any) -> Ints:
    return np.asarray(values).astype(np.int64).ravel()
