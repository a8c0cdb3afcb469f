"""VTK XML files: components go by their names, or else by VTK's convention."""

from collections.abc import Iterator, Sequence
from typing import Any

from .base import Format


class Vtu(Format):
    reader_name = "vtu"

    def meshes(self) -> Iterator[Any]:
        with self._reading():
            mesh = self.library.read(self.path, self.reader_name)
        yield mesh

    def component_names(self, field: str, mesh: Any) -> Sequence[str] | None:
        attributes = self._attributes("DataArray", field)
        count = sum(key.startswith("ComponentName") for key in attributes)
        return [attributes.get(f"ComponentName{i}", "") for i in range(count)] or None
