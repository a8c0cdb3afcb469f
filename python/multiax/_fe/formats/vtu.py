"""VTK XML files: components go by their names, or else by VTK's convention."""

import html
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ..._loads.column_names import COMPONENTS
from ..components import Convention
from ..fields import Tensors
from ..steps import Step
from .base import State
from .outside import OutsideFormat

_CONVENTIONS = {
    6: Convention("VTK's convention", COMPONENTS, disputed=(4, 5)),
    4: Convention("the convention for plane models", COMPONENTS[:4]),
}
_TAG = re.compile(rb"<(PointData|CellData|FieldData|Points|Cells|DataArray)\b([^<>]{0,4000})>")
_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*(["'])(.*?)\2""")


class Vtu(OutsideFormat):
    def states(self) -> list[State]:
        analysis = self._analysis_by_names(name for _, name in self._arrays)
        return [State(Step(analysis), self._mesh)]

    def is_whole(self) -> bool:
        with self._bytes() as data:
            return data.rfind(b"</VTKFile", max(0, len(data) - 4096)) >= 0

    def component_names(self, field: Tensors) -> Sequence[str] | None:
        section = "PointData" if field.on_nodes else "CellData"
        attributes = self._arrays.get((section, field.name), {})
        count = sum(key.startswith("ComponentName") for key in attributes)
        return [attributes.get(f"ComponentName{i}", "") for i in range(count)] or None

    def convention(self, field: Tensors, width: int) -> Convention | None:
        return _CONVENTIONS.get(width)

    def _mesh(self) -> Any:
        with self._reading():
            return self.library.read(self.path, "vtu")

    @cached_property
    def _arrays(self) -> dict[tuple[str, str], dict[str, str]]:
        """The XML attributes of each, which the reader drops, by its section and name."""
        arrays, section = {}, ""
        with self._bytes() as data:
            tags = _TAG.findall(data)
        for tag, text in tags:
            found = _ATTRIBUTE.findall(text.decode(errors="replace"))
            attributes = {key: html.unescape(value) for key, _, value in found}
            if tag == b"DataArray":
                arrays[section, attributes.get("Name", "")] = attributes
            else:
                section = tag.decode()
        return arrays
