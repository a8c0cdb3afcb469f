"""A finite-element result, as points with a stress history each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.numbers import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Points:
    """Where a file gives stress. Arrays have one row a point."""

    location: str
    """"node", "element", "element node" or "integration point"."""
    labels: Mapping[str, NDArray[Any]]
    """What tells the points apart, in the solver's terms: node, element, face and the like."""
    positions: Floats | None = None
    mesh: Any = None
    """A meshioplusplus Mesh of the geometry; None for a table."""
    mesh_rows: Ints | None = None
    """Each point's row among the mesh's nodes, or among its cells if it is not at a node."""
    regions: Mapping[str, Ints] = field(default_factory=dict)
    """The points in each of the file's named sets and materials."""
    local_axes: bool = False
    """The stresses may be in each element's own axes. That changes no usage, but normals follow."""

    @property
    def ids(self) -> Ints:
        """The solver's own: of the node, or of the element for a point that is not at a node."""
        return self.labels["node" if self.at_nodes else "element"]

    @property
    def at_nodes(self) -> bool:
        return self.location.endswith("node")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Model(Points):
    stress: Floats
    """(points, steps, 6), in our order. A masked array if some points have no stress."""

    @property
    def missing(self) -> Bools:
        """The points that lack stress in some step, such as Ansys's midside nodes."""
        if not np.ma.isMaskedArray(self.stress):
            return np.zeros(len(self.ids), bool)
        return np.ma.getmaskarray(self.stress[:, 0, 0]).copy()

    def __repr__(self) -> str:
        points = f"{len(self.ids)} {self.location}s, {self.missing.sum()} without stress"
        return f"<Model: {points}, {self.stress.shape[1]} steps>"
