"""XDMF files, in which only a Tensor6 has a set order.

The general reader takes one grid, so each step is put together here from the file's series.
"""

import re
from collections import Counter
from functools import cached_property, partial
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ..._base.errors import warn
from ..._loads.column_names import component_of
from ..components import Convention
from ..fields import Tensors, is_stress_name, split_index
from ..steps import Step
from .base import State
from .outside import OutsideFormat

_TENSOR6 = Convention("XDMF's Tensor6", ("xx", "xy", "xz", "yy", "yz", "zz"), range(1, 6))
_SHAPE = ("Topology", "Geometry")


class Xdmf(OutsideFormat):
    def states(self) -> list[State]:
        with self._reading():
            grids = [
                found for grid in self._root.iterfind("Domain/Grid") for found in self._series(grid)
            ]
        analysis = self._analysis_by_names(a.get("Name", "") for a in self._root.iter("Attribute"))
        if len(grids) == 1 and grids[0][0] is None:
            return [State(Step(analysis), self._whole_file)]
        timeless = [grid for instant, grid in grids if instant is None]
        by_instant: dict[tuple[float, int], list[Element]] = {}
        for instant, grid in grids:
            if instant is not None:
                by_instant.setdefault(instant, []).append(grid)
        # Other series may be written more often than the stress.
        wanted = {i: own for i, own in by_instant.items() if any(map(self._has_stress, own))}
        instants = wanted or ({} if any(map(self._has_stress, timeless)) else by_instant)
        if len(self._root.findall("Domain/Grid[@CollectionType='Temporal']")) > 1:
            instants = dict(sorted(instants.items(), key=lambda pair: pair[0]))
        return [
            State(Step(analysis, time=time), partial(self._merged, own + timeless))
            for (time, _), own in instants.items()
        ] or [State(Step(analysis), partial(self._merged, timeless))]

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

    def _series(self, grid: Element) -> list[tuple[tuple[float, int] | None, Element]]:
        """Its plain grids, each with its time and how often that time has come before."""
        members = grid.findall("Grid")
        if not members:
            return [(None, grid)]
        if grid.get("CollectionType") != "Temporal":
            return [found for member in members for found in self._series(member)]
        listed = (grid.findtext("Time[@TimeType='List']/DataItem") or "").split()
        times = list(map(float, listed if len(listed) == len(members) else range(len(members))))
        seen: Counter[float] = Counter()
        series: list[tuple[tuple[float, int] | None, Element]] = []
        for time, member in zip(times, members, strict=True):
            if (own := member.find(".//Time[@Value]")) is not None:
                time = float(own.attrib["Value"])
            series += [((time, seen[time]), part) for _, part in self._series(member)]
            seen[time] += 1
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

    def _merged(self, grids: list[Element]) -> Any:
        """The grid that has the stress, with the arrays of all others on the same mesh."""
        first, *others = sorted(grids, key=lambda grid: not self._has_stress(grid))
        mesh = self._grid(first)
        for grid in others:
            if grid.find("Attribute") is None and grid.find("Set") is None:
                continue
            other = self._grid(grid)
            if _same_shape(mesh, other):
                mesh.point_data = other.point_data | mesh.point_data
                mesh.cell_data = other.cell_data | mesh.cell_data
                mesh.regions = [*mesh.regions, *other.regions]
            elif self._has_stress(grid) and _names(grid) & _names(first):
                raise self.limit("its stress is spread over several meshes")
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


def _names(grid: Element) -> set[str]:
    return {each.get("Name", "") for each in grid.iterfind("Attribute")}


def _same_shape(a: Any, b: Any) -> bool:
    return (
        np.array_equal(a.points, b.points)
        and len(a.cells) == len(b.cells)
        and all(np.array_equal(x.data, y.data) for x, y in zip(a.cells, b.cells, strict=True))
    )
