"""Lays a field on a mesh out as points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.numbers import Bools, Floats, Ints
from .fields import Tensors
from .mesh import geometry
from .points import Points


@dataclass(frozen=True)
class Naming:
    """What the format knows of a mesh."""

    nodes: Ints  # -1 for those that the reader made up
    elements: Ints
    cell_regions: Mapping[str, Ints]
    at_integration_points: bool
    local_axes: bool


def lay_out(
    field: Tensors, faces: Mapping[str, Floats], mesh: Any, naming: Naming
) -> tuple[Points, Bools]:
    """The points, and which places of the faces' stresses they are. The first face has no name."""
    coordinates = np.pad(np.asarray(mesh.points, float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    if field.on_nodes:
        location, nodes, cells = "node", np.arange(len(coordinates)), None
        rows, positions, real = nodes, coordinates, naming.nodes != -1
        labels = {"node": naming.nodes}
    else:
        location, cells, places, nodes = _places_in_cells(field, mesh, naming)
        labels = {"element": naming.elements[cells]}
        if location == "element node":
            rows, positions = nodes, coordinates[nodes]
            real = (nodes >= 0) & (naming.nodes[nodes] != -1)
            labels = {"node": naming.nodes[nodes], **labels}
        else:
            centres = np.concatenate([coordinates[block.data].mean(axis=1) for block in mesh.cells])
            rows, positions, real = cells, centres[cells], np.ones(len(cells), bool)
            labels |= {"integration point": places + 1} if location != "element" else {}

    # Only shells have more faces, so a solid's lack of them is no missing stress.
    present = {name: real & ~np.isnan(face).all(axis=1) for name, face in faces.items()} | {
        "": real
    }
    kept = np.concatenate(list(present.values()))
    index = np.flatnonzero(kept) % len(real)
    labels = {name: values[index] for name, values in labels.items()}
    if len(faces) > 1:
        first = np.where(present.get("top", ~real), "bottom", "")
        words = [np.full(len(real), name) if name else first for name in faces]
        labels["face"] = np.concatenate(words)[kept]
    regions = _regions(mesh, naming, nodes[index], None if cells is None else cells[index])
    shape = geometry(coordinates, mesh.cells)
    points = Points(
        location, labels, positions[index], shape, rows[index], regions, naming.local_axes
    )
    return points, kept


def _places_in_cells(field: Tensors, mesh: Any, naming: Naming) -> tuple[str, Ints, Ints, Ints]:
    """The kind of place, and for each its cell, its number in the cell and its node or -1."""
    cells, places, nodes, first = [], [], [], 0
    blocks = field.blocks(mesh)
    for block, values in zip(mesh.cells, blocks, strict=True):
        count, per_cell, _ = values.shape
        cells.append(np.repeat(first + np.arange(count), per_cell))
        places.append(np.tile(np.arange(per_cell), count))
        padded = np.pad(block.data.astype(np.int64), ((0, 0), (0, per_cell)), constant_values=-1)
        nodes.append(padded[:, :per_cell].ravel())
        first += count
    location = "integration point" if naming.at_integration_points else "element node"
    if all(values.shape[1] == 1 for values in blocks):
        location = "element"
    all_nodes = (
        np.concatenate(nodes) if location == "element node" else np.full(sum(map(len, cells)), -1)
    )
    return location, np.concatenate(cells), np.concatenate(places), all_nodes


def _regions(mesh: Any, naming: Naming, nodes: Ints, cells: Ints | None) -> dict[str, Ints]:
    of_cells = dict(naming.cell_regions) | {
        r.name: r.entries for r in mesh.regions if r.kind == "cell"
    }
    inside = {r.name: np.isin(nodes, r.entries) for r in mesh.regions if r.kind == "point"}
    starts = np.cumsum([0, *map(len, mesh.cells)])
    for name, members in of_cells.items():
        if cells is not None:
            inside[name] = np.isin(cells, members)
            continue
        used = [
            block.data[np.isin(start + np.arange(len(block)), members)].ravel()
            for start, block in zip(starts, mesh.cells, strict=False)
        ]
        inside[name] = np.isin(nodes, np.concatenate(used))
    return {name: np.flatnonzero(mask) for name, mask in inside.items() if mask.any()}
