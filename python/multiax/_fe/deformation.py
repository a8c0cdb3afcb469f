"""How the cells of a mesh are stretched and turned by a displacement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from .._base.numbers import Floats, Ints
from .mesh import Cells
from .skin import corner_count, dimension_of
from .turning import nearest_rotation

_CELLS_AT_ONCE = 1 << 16
_QUADRATIC_TERMS = {2: 6, 3: 10}


@dataclass(frozen=True)
class Patch:
    """Some cells of one shape, ready to give the deformation gradient at their centres."""

    cells: Ints  # among all cells of the mesh
    nodes: Ints  # (cells, nodes of each)
    corners: int
    axes: Floats  # (cells, 3, 3); the third column is a sheet's normal
    slopes: Floats  # (cells, 2 or 3, nodes): from nodal values to their slopes along the axes

    @classmethod
    def of(cls, points: Floats, cells: Ints, nodes: Ints, block: Cells) -> "Patch":
        """A polynomial is fitted to the nodes, which needs no shape functions."""
        dimension, corners = dimension_of(block), corner_count(block)
        offsets = points[nodes] - points[nodes[:, :corners]].mean(axis=1, keepdims=True)
        _, spans, turn = np.linalg.svd(offsets[:, :corners], full_matrices=False)
        axes = turn.swapaxes(1, 2).copy()
        axes[..., 2] = np.cross(axes[..., 0], axes[..., 1])
        spans = np.maximum(spans[:, None, :dimension], 1e-12 * spans[:, None, :1] + 1e-300)
        own = list(np.moveaxis(offsets @ axes[..., :dimension] / spans, -1, 0))
        terms = [*own, np.ones(nodes.shape)]
        if nodes.shape[1] >= _QUADRATIC_TERMS[dimension]:
            terms += [a * b for a, b in combinations_with_replacement(own, 2)]
        fit = np.linalg.pinv(np.stack(terms, axis=-1), 1e-8)[:, :dimension]
        return cls(cells, nodes, corners, axes, fit / spans.swapaxes(1, 2))

    @property
    def is_sheet(self) -> bool:
        return bool(self.slopes.shape[1] == 2)

    def gradient(self, displacement: Floats) -> Floats:
        """(cells, 3, 3). A sheet's normal stays normal to it, and keeps its length."""
        moved = (self.slopes @ displacement[self.nodes]).swapaxes(1, 2)
        tangents = self.axes[..., : moved.shape[2]] + moved
        if self.is_sheet:
            normal = np.cross(tangents[..., 0], tangents[..., 1])
            normal /= np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-300)
            tangents = np.concatenate([tangents, normal[..., None]], axis=2)
        return np.asarray(tangents @ self.axes.swapaxes(1, 2))

    def in_plane(self, tensors: Floats) -> Floats:
        """(cells, ..., 3, 3) without what lies across a sheet, of which its nodes do not tell."""
        if not self.is_sheet:
            return tensors
        plane = self._plane(tensors.ndim)
        return np.asarray(plane @ tensors @ plane)

    def deviator(self, tensors: Floats) -> Floats:
        """It has the same direction for stress and for elastic strain, whatever the heat does."""
        tensors = self.in_plane(tensors)
        unit = self._plane(tensors.ndim) / 2 if self.is_sheet else np.eye(3) / 3
        return np.asarray(tensors - unit * np.trace(tensors, axis1=-2, axis2=-1)[..., None, None])

    def _plane(self, ndim: int) -> Floats:
        plane = self.axes[..., :2] @ self.axes[..., :2].swapaxes(1, 2)
        return plane.reshape(len(plane), *[1] * (ndim - 3), 3, 3)


def sample_of(points: Floats, blocks: Sequence[Cells], size: int) -> list[Patch]:
    """Cells from all over the mesh."""
    total = sum(len(block) for block in blocks if dimension_of(block) > 1)
    chosen = np.random.default_rng(0).random(sum(map(len, blocks))) * total < size
    return [
        Patch.of(points, cells[own], nodes[own], block)
        for block, cells, nodes in _by_shape(blocks)
        if (own := chosen[cells]).any()
    ]


def rotations(
    points: Floats, blocks: Sequence[Cells], displacement: Floats, at_nodes: bool
) -> Floats:
    """(nodes or cells, 3, 3), with NaN where no solid or sheet tells."""
    count = len(points) if at_nodes else sum(map(len, blocks))
    sums = np.zeros((count, 9))
    for block, cells, nodes in _by_shape(blocks):
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            own = slice(start, start + _CELLS_AT_ONCE)
            patch = Patch.of(points, cells[own], nodes[own, : corner_count(block)], block)
            gradients = np.nan_to_num(patch.gradient(displacement)).reshape(-1, 9)
            owners = nodes[own] if at_nodes else cells[own, None]
            for column, values in enumerate(gradients.T):
                sums[:, column] += np.bincount(
                    owners.ravel(), values.repeat(owners.shape[1]), count
                )
    turns = nearest_rotation(sums.reshape(-1, 3, 3))
    return np.where(np.reshape(sums.any(axis=1), (-1, 1, 1)), turns, np.nan)


def _by_shape(blocks: Sequence[Cells]) -> Iterator[tuple[Cells, Ints, Ints]]:
    """For each shape of solid or sheet: a block of it, all such cells, and their nodes."""
    starts = np.cumsum([0, *map(len, blocks)])
    numbers: dict[str, list[int]] = {}
    for number, block in enumerate(blocks):
        if dimension_of(block) > 1 and corner_count(block):
            numbers.setdefault(f"{block.type} {block.data.shape[1]}", []).append(number)
    for own in numbers.values():
        cells = np.concatenate([np.arange(starts[b], starts[b + 1]) for b in own])
        yield blocks[own[0]], cells, np.concatenate([blocks[b].data for b in own])
