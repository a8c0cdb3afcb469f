"""Writes a mesh with values on it, for ParaView."""

import base64
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np

from .._base.numbers import Floats, Ints
from .._base.optional import optional

_VTK_CELLS = {
    **{"vertex": 1, "line": 3, "triangle": 5, "quad": 9, "tetra": 10, "hexahedron": 12},
    **{"wedge": 13, "pyramid": 14, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24},
    **{"hexahedron20": 25, "wedge15": 26, "pyramid13": 27, "quad9": 28, "hexahedron27": 29},
    **{"wedge18": 32},
}
_MIRRORED_WEDGE = [0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15]
_NUMBER_KINDS = {"f": "Float", "i": "Int", "u": "UInt"}
_BLOCK_BYTES = 1 << 20


def write_vtu(
    path: Path, mesh: Any, data: Mapping[str, Any], on_nodes: bool, facts: Mapping[str, int]
) -> None:
    """Each array has a row for each node, or else for each cell."""
    if not all(block.type in _VTK_CELLS for block in mesh.cells):
        return _write_by_library(path, mesh, data, on_nodes, facts)
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _lines(mesh, data, on_nodes, facts))


def _lines(
    mesh: Any, data: Mapping[str, Any], on_nodes: bool, facts: Mapping[str, int]
) -> Iterator[str]:
    blocks, sizes = mesh.cells, [len(block) for block in mesh.cells]
    nodes = [_upright(b.data, mesh.points) if "wedge" in b.type else b.data for b in blocks]
    cells = {
        "connectivity": np.concatenate([np.zeros(0), *map(np.ravel, nodes)]).astype(np.int64),
        "offsets": np.cumsum(
            np.repeat([block.data.shape[1] for block in blocks], sizes), dtype=int
        ),
        "types": np.repeat([_VTK_CELLS[block.type] for block in blocks], sizes).astype(np.uint8),
    }
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield (
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
        'header_type="UInt64" compressor="vtkZLibDataCompressor"><UnstructuredGrid>'
    )
    yield from _section("FieldData", {name: np.array([value]) for name, value in facts.items()})
    yield f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{sum(sizes)}">'
    yield from _section("Points", {"Points": mesh.points})
    yield from _section("Cells", cells)
    yield from _section("PointData" if on_nodes else "CellData", data)
    yield "</Piece></UnstructuredGrid></VTKFile>"


def _upright(wedges: Ints, points: Floats) -> Ints:
    """The first face's normal points to the second, as VTK 9.7 wants it. Sources differ in that."""
    a, b, c, d, e, f = points[wedges[:, :6].T]
    is_mirrored = (np.cross(b - a, c - a) * (d + e + f - a - b - c)).sum(axis=1) < 0
    return np.where(is_mirrored[:, None], wedges[:, _MIRRORED_WEDGE[: wedges.shape[1]]], wedges)


def _section(tag: str, arrays: Mapping[str, Any]) -> Iterator[str]:
    yield f"<{tag}>"
    for name, array in arrays.items():
        kind = f"{_NUMBER_KINDS[array.dtype.kind]}{8 * array.itemsize}"
        width = f' NumberOfComponents="{array.shape[1]}"' if array.ndim > 1 else ""
        yield (
            f'<DataArray type="{kind}" Name={quoteattr(name)}{width} NumberOfTuples="{len(array)}" '
            f'format="binary">{_encoded(array)}</DataArray>'
        )
    yield f"</{tag}>"


def _encoded(array: Any) -> str:
    raw = array.astype(array.dtype.newbyteorder("<")).tobytes()
    blocks = [zlib.compress(raw[i : i + _BLOCK_BYTES], 3) for i in range(0, len(raw), _BLOCK_BYTES)]
    last = len(raw) - _BLOCK_BYTES * max(len(blocks) - 1, 0)
    header = np.array([len(blocks), _BLOCK_BYTES, last, *map(len, blocks)], "<u8")
    return (base64.b64encode(header.tobytes()) + base64.b64encode(b"".join(blocks))).decode()


def _write_by_library(
    path: Path, mesh: Any, data: Mapping[str, Any], on_nodes: bool, facts: Mapping[str, int]
) -> None:
    """Polyhedra and cells of high order, which only that library's readers give us."""
    library = optional("meshioplusplus", "fe", "writing a VTU")
    ends = np.cumsum([len(block) for block in mesh.cells])[:-1]
    by_block = {name: np.split(values, ends) for name, values in data.items()}
    result = library.Mesh(
        mesh.points,
        [(block.type, block.data) for block in mesh.cells],
        **({"point_data": dict(data)} if on_nodes else {"cell_data": by_block}),
        field_data={name: np.array([value]) for name, value in facts.items()},
    )
    library.write(path, result, "vtu")
