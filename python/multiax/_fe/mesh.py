"""A mesh with its arrays. Cells have meshio's names and order of nodes."""

import importlib
from dataclasses import dataclass, field
from typing import Any

from .._base.numbers import Floats, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    type: str
    data: Ints  # (cells, nodes of each), as rows of the mesh's points

    def __len__(self) -> int:
        return len(self.data)


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """The part of a meshioplusplus Mesh that we use, for the formats that need no such library."""

    points: Floats
    cells: list[Cells]
    point_data: dict[str, Any] = field(default_factory=dict)
    cell_data: dict[str, list[Any]] = field(default_factory=dict)
    regions: list[Any] = field(default_factory=list)


def geometry(points: Floats, cells: list[Any]) -> Any:
    try:
        library = importlib.import_module("meshioplusplus")
    except ImportError:
        return Mesh(points, cells)
    return library.Mesh(points, [(block.type, block.data) for block in cells])
