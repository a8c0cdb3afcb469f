"""Cells as VTK lists them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.numbers import Floats, Ints

VTK_CELLS = {
    **{"vertex": 1, "line": 3, "triangle": 5, "quad": 9, "tetra": 10, "hexahedron": 12},
    **{"wedge": 13, "pyramid": 14, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24},
    **{"hexahedron20": 25, "wedge15": 26, "pyramid13": 27, "quad9": 28, "hexahedron27": 29},
    **{"wedge18": 32},
}
_MIRRORED_WEDGE = [0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15]


def vtk_cells(blocks: Sequence[Any], points: Floats) -> dict[str, Any]:
    sizes = [len(block) for block in blocks]
    nodes = [_upright(b.data, points) if "wedge" in b.type else b.data for b in blocks]
    return {
        "connectivity": np.concatenate([np.zeros(0), *map(np.ravel, nodes)]).astype(np.int64),
        "offsets": np.cumsum(np.repeat([b.data.shape[1] for b in blocks], sizes), dtype=np.int64),
        "types": np.repeat([VTK_CELLS[block.type] for block in blocks], sizes).astype(np.uint8),
    }


def _upright(wedges: Ints, points: Floats) -> Ints:
    """The first face's normal points to the second, as VTK 9.7 wants it. Sources differ in that."""
    a, b, c, d, e, f = points[wedges[:, :6].T]
    is_mirrored = (np.cross(b - a, c - a) * (d + e + f - a - b - c)).sum(axis=1) < 0
    return np.where(is_mirrored[:, None], wedges[:, _MIRRORED_WEDGE[: wedges.shape[1]]], wedges)
