"""XDMF files, in which only a Tensor6 has a set order.

The general reader takes one grid, so each step is put together here from the file's series.
"""

import re
from collections import Counter
from functools import cached_property, partial
from typing import Any, TypeAlias
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ..._base.errors import warn
from ..._base.spelling import parse_number
from ..._loads.column_names import component_of
from ..components import Convention
from ..fields import Tensors, is_stress_name, split_index
from ..steps import Step
from .base import State
from .outside import OutsideFormat

_TENSOR6 = Convention("XDMF's Tensor6", ("xx", "xy", "xz", "yy", "yz", "zz"), range(1, 6))
_SHAPE = ("Topology", "Geometry")

_Instant: TypeAlias = tuple[float | None, int]  # a time, and how often its series has had it before


class Xdmf(OutsideFormat):
    def states(self) -> list[State]:
        with self._reading():
            grids = [found for domain in self._root for found in self._series(domain)]
        named = (*self._root.iter("Attribute"), *self._root.iter("Grid"))
        analysis = self._analysis_by_names(each.get("Name", "") for each in named)
        if len(grids) == 1 and grids[0][0] is None:
            return [State(Step(analysis), self._whole_file)]
        by_instant: dict[_Instant | None, list[Element]] = {}
        for instant, grid in grids:
            by_instant.setdefault(instant, []).append(grid)
        # Other series may be written more often than the stress.
        with_stress = [instant for instant, grid in grids if self._has_stress(grid)]
        instants = [*dict.fromkeys(filter(None, with_stress or by_instant))]
        timeless = by_instant.get(None, [])
        return [
            State(Step(analysis, time=at[0]), partial(self._merged, by_instant[at], timeless))
            for at in instants
        ] or [State(Step(analysis), partial(self._merged, timeless, []))]

    def is_whole(self) -> bool:
        with self._bytes() as data:
            return data.rfind(b"</Xdmf", max(0, len(data) - 4096)) >= 0

    def convention(self, field: Tensors, width: int) -> Convention | None:
        return _TENSOR6 if width == 6 and (field.name, field.on_nodes) in self._symmetric else None

    @cached_property
    def _root(self) -> Element:
        return ElementTree.parse(self.path).getroot()

    @cached_property
    def _symmetric(self) -> set[tuple[str | None, bool]]:
        return {
            (each.get("Name"), each.get("Center", "Node") == "Node")
            for each in self._root.iter("Attribute")
            if each.get("AttributeType", each.get("Type")) == "Tensor6"
        }

    def _series(self, parent: Element) -> list[tuple[_Instant | None, Element]]:
        """The plain grids within it."""
        members = parent.findall("Grid")
        is_temporal = parent.get("CollectionType", "").lower() == "temporal"
        seen: Counter[float | None] = Counter()
        series: list[tuple[_Instant | None, Element]] = []
        for time, member in zip(_listed_times(parent, len(members)), members, strict=True):
            if (own := member.find("Time[@Value]")) is not None:
                time = float(own.attrib["Value"])
            parts = self._series(member) if member.findall("Grid") else [(None, member)]
            instant = (time, seen[time]) if is_temporal or time is not None else None
            series += [(inner or instant, part) for inner, part in parts]
            seen[time] += is_temporal
        return series

    def _has_stress(self, grid: Element) -> bool:
        return any(map(self._is_wanted, _names(grid)))

    def _is_wanted(self, name: str) -> bool:
        if self.choice.field:
            return self.choice.field in (name, split_index(name)[0])
        return is_stress_name(name) or bool(component_of(re.sub(r"\d", "1", name)))

    def _whole_file(self) -> Any:
        with self._reading():
            return self.library.read(self.path, "xdmf")

    def _merged(self, grids: list[Element], timeless: list[Element]) -> Any:
        """The grid that has the stress, with the arrays of all others on the same mesh."""
        first, *others = sorted(grids + timeless, key=lambda grid: not self._has_stress(grid))
        wanted = Counter(filter(self._is_wanted, (name for grid in grids for name in _names(grid))))
        if twice := [name for name, count in wanted.items() if count > 1]:
            raise self.limit(f"several of its grids hold {twice[0]!r} at the same time")
        mesh = self._grid(first)
        for grid in others:
            if grid.find("Attribute") is None and grid.find("Set") is None:
                continue
            other = self._grid(grid)
            if _same_shape(mesh, other):
                mesh.point_data = other.point_data | mesh.point_data
                mesh.cell_data = other.cell_data | mesh.cell_data
                mesh.regions = [*mesh.regions, *other.regions]
            elif self._has_stress(grid) and not self.choice.field:
                warn(f"{self.path}: {', '.join(sorted(_names(grid)))} on another mesh is not read")
        return mesh

    def _grid(self, grid: Element) -> Any:
        alone = Element("Grid")
        alone.extend(self._shape_of(grid, tag) for tag in _SHAPE)
        alone.extend(grid.findall("Set"))
        for attribute in grid.iterfind("Attribute"):
            if attribute.get("ItemType") == "FiniteElementFunction":
                if self._is_wanted(attribute.get("Name", "")):
                    raise self.limit(f"{attribute.get('Name')!r} is a finite-element function")
            elif attribute.attrib.setdefault("Center", "Node") in ("Node", "Cell"):
                alone.append(attribute)
        document = Element("Xdmf")
        ElementTree.SubElement(document, "Domain").append(alone)
        with self._reading():
            reader = self.library.xdmf.main.XdmfReader(self.path)
            vars(reader)["_root"] = self._root  # what references are looked up in
            return reader.read_xdmf3(document)

    def _shape_of(self, grid: Element, tag: str) -> Element:
        """The grid's own topology or geometry, or that of the grid that it includes."""
        if (own := grid.find(tag)) is not None and "Reference" not in own.attrib:
            return own
        pointers = [child.get("xpointer", "") for child in grid if child.tag.endswith("include")]
        pointers = [p for p in pointers if tag in p] or pointers
        names = re.findall(r"""@Name\s*=\s*["']([^"']*)""", pointers[0]) if pointers else []
        holders = [g for g in self._root.iter("Grid") if names and g.get("Name") == names[-1]]
        for holder in (*holders, self._root):
            for found in holder.iter(tag):
                if "Reference" not in found.attrib:
                    return found
        raise self.limit(f"the {tag.lower()} of its grid {grid.get('Name')!r} is in another file")


def _listed_times(collection: Element, count: int) -> list[float | None]:
    """Where they stand in the XML itself, for all of its grids at once."""
    kind = next((time.get("TimeType") for time in collection.iterfind("Time")), None)
    words = (collection.findtext("Time/DataItem") or "").split()
    values = [value for word in words if (value := parse_number(word, ".")) is not None]
    if kind == "HyperSlab" and len(values) == 3:
        return [values[0] + values[1] * i for i in range(count)]
    return [*values] if kind == "List" and len(values) == count else [None] * count


def _names(grid: Element) -> set[str]:
    return {each.get("Name", "") for each in grid.iterfind("Attribute")}


def _same_shape(a: Any, b: Any) -> bool:
    return (
        np.array_equal(a.points, b.points)
        and len(a.cells) == len(b.cells)
        and all(np.array_equal(x.data, y.data) for x, y in zip(a.cells, b.cells, strict=True))
    )
