"""How the stress falls below the surface: its gradient, and its value at a critical distance.

Both follow one path into the part from each surface node. That is the inward normal, but not on an
edge, nor on a face such as a plate's side or a cut of symmetry, along which the stress falls far
faster than into it. There it is the steepest of the normals and of the ways to the nearest nodes.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import MultiaxError, warn
from .._base.numbers import Bools, Floats, Ints, finite_array, positive
from .._loads.mixing import SharedChannels
from .._loads.places import Places
from .._loads.stress import NORM_WEIGHTS
from .points import Points
from .probe import Probe
from .skin import Faces, free_faces, shape_of, unit
from .surface import body_of, mean_normals

_FAR_STEEPER = 3
_HOT = 0.9  # of the largest range on the surface: where a coarse mesh matters
_COARSE_FALL = 0.15  # over the first layer of nodes; the gradient at a hole is then a sixth low
_VALUES_AT_ONCE = 1 << 22
_ALL_PAIRS_UP_TO = 64  # instants
_LINE_PANELS, _GAUSS_POINTS = 4, 3


class Notches:
    def __init__(self, model: Points, stress: Floats, channels: ArrayLike | None) -> None:
        body = body_of(model, "a notch method")
        if not body or not model.at_nodes:
            raise MultiaxError(
                "a notch method needs the stress at the nodes of solids or of plane cells, and "
                f"this model has it at {model.location}s" + " of shells" * (not body)
            )
        self._model, self._stress, self._rows = model, stress, np.asarray(model.mesh_rows)
        self._points, self._blocks = model.mesh.points, [model.mesh.cells[b] for b in body]
        self._in_body = np.isin(model.labels.get("face", np.full(len(stress), "")), ("", "solid"))
        self._nodal = self._at_nodes()
        self._probe = Probe(self._points, self._blocks, self._nodal)
        faces = free_faces(model.mesh, body)
        self._nodes, normals, on_edge = mean_normals(faces, at_nodes=True, has_sense=True)
        self._swings = _widest_swings(self._nodal[self._nodes], _loads(channels, stress.shape[1]))
        self._ranges = self._range(np.arange(len(self._nodes)), self._nodal[self._nodes])
        self._choose_paths(faces, normals, on_edge)

    def gradient(self) -> Floats:
        """A shell has no support, since its faces' stresses are all that is known of it."""
        self._doubt(
            ~np.isnan(self._falls) & (self._falls * self._spacings > _COARSE_FALL),
            f"the stress falls by over {100 * _COARSE_FALL:g} % within the first layer of nodes, "
            "so the gradient and the support come out too low. Refine the mesh",
        )
        self._doubt(np.isnan(self._falls), "no gradient could be found, and there is no support")
        at_nodes = np.full(len(self._points), np.nan)
        at_nodes[self._nodes] = np.fmax(self._falls, 0)
        return np.where(self._in_body, at_nodes[self._rows], 0.0)

    def at_critical_distance(self, length: float, method: str) -> Floats:
        """(points, steps, 6); NaN off the surface."""
        length = positive(length, "the critical distance")
        if method not in ("point", "line"):
            raise MultiaxError(f"the method must be 'point' or 'line', not {method!r}")
        depths, weights = np.array([0.5]), np.ones(1)
        if method == "line":
            places, own = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
            depths = (2 * np.arange(_LINE_PANELS)[:, None] + 1 + places).ravel() / _LINE_PANELS
            weights = np.tile(own, _LINE_PANELS) / (2 * _LINE_PANELS)
        starts, effective = self._points[self._nodes], np.zeros(self._nodal[self._nodes].shape)
        for depth, weight in zip(depths, weights, strict=True):
            effective += weight * self._probe.at(starts + length * depth * self._directions)
        is_lost = np.asarray(np.isnan(effective).any(axis=(1, 2)))
        effective[is_lost] = self._nodal[self._nodes[is_lost]]
        self._doubt(
            is_lost, "the critical distance reaches out of the part; the surface stress is kept"
        )
        self._doubt(
            self._spacings > length / 2 * (1 + 1e-3),
            f"the first layer of nodes is deeper than half the critical distance of {length:g}, so "
            "the stress there is not resolved. Refine the mesh",
        )
        at_nodes = np.full(self._nodal.shape, np.nan)
        at_nodes[self._nodes] = effective
        given = np.ma.filled(self._stress, np.nan)
        is_solid = self._in_body[:, None, None] & ~np.isnan(given)
        return np.where(is_solid, at_nodes[self._rows], given)

    def _at_nodes(self) -> Floats:
        """The mean at each node of the mesh. A middle node that has none gets that of its edge."""
        given = np.ma.filled(self._stress, np.nan)
        known = self._in_body & ~np.isnan(given).any(axis=(1, 2))
        nodal = np.zeros((len(self._points), *given.shape[1:]))
        np.add.at(nodal, self._rows[known], given[known])
        counts = np.bincount(self._rows[known], minlength=len(nodal))
        nodal /= np.where(counts, counts, np.nan)[:, None, None]
        for block in self._blocks:
            shape: Any = shape_of(block)
            for middle, (a, b) in zip(block.data.T[shape.corners :], shape.edges, strict=False):
                cells = block.data[bare := counts[middle] == 0]
                nodal[middle[bare]] = (nodal[cells[:, a]] + nodal[cells[:, b]]) / 2
        return nodal

    def _range(self, owners: Ints, stress: Floats) -> Floats:
        """The von Mises size of the difference between the two instants of each surface node."""
        return np.asarray(
            np.linalg.norm(
                _deviators(np.einsum("pc,pck->pk", self._swings[owners], stress)), axis=1
            )
        )

    def _choose_paths(self, faces: list[Faces], normals: Floats, on_edge: Bools) -> None:
        everyone = np.arange(len(self._nodes))
        self._directions = -normals
        self._falls, self._spacings = self._fall_along(everyone, -normals)
        floors = np.where(on_edge, 1, _FAR_STEEPER) * np.fmax(self._falls, 0)
        rivals = [self._steepest_neighbours(faces)]
        for each in faces:
            owners = np.searchsorted(self._nodes, each.nodes.ravel())
            rivals.append((owners[on_edge[owners]], -each.normals.reshape(-1, 3)[on_edge[owners]]))
        owners, directions = (np.concatenate(part) for part in zip(*rivals, strict=True))
        falls, spacings = self._fall_along(owners, directions)
        best = _largest_of_each(owners, np.nan_to_num(falls, nan=-np.inf))
        best = best[(falls[best] > floors[owners[best]]) | np.isnan(self._falls[owners[best]])]
        self._directions[owners[best]] = directions[best]
        self._falls[owners[best]], self._spacings[owners[best]] = falls[best], spacings[best]

    def _steepest_neighbours(self, faces: list[Faces]) -> tuple[Ints, Floats]:
        """For each surface node, the way to that node of its faces with the steepest fall."""
        found: list[tuple[Ints, Floats, Floats]] = []
        for each in faces:
            size = each.nodes.shape[1]
            for part in _parts(len(each.nodes), size * size * self._nodal[0].size):
                nodes = each.nodes[part]
                starts, ends = np.repeat(nodes, size, axis=1).ravel(), np.tile(nodes, size).ravel()
                owners, ways = (
                    np.searchsorted(self._nodes, starts),
                    self._points[ends] - self._points[starts],
                )
                with np.errstate(divide="ignore", invalid="ignore"):
                    drops = self._ranges[owners] - self._range(owners, self._nodal[ends])
                    slopes = np.where(
                        ways.any(axis=1), drops / np.linalg.norm(ways, axis=1), np.nan
                    )
                best = _largest_of_each(owners, slopes := np.nan_to_num(slopes, nan=-np.inf))
                found.append((owners[best], unit(ways[best]), slopes[best]))
        owners, directions, slopes = (np.concatenate(part) for part in zip(*found, strict=True))
        best = _largest_of_each(owners, slopes)
        return owners[best], directions[best]

    def _fall_along(self, owners: Ints, directions: Floats) -> tuple[Floats, Floats]:
        """The relative gradient, half a cell deep, and the depth of the first layer of nodes."""
        nodes = self._nodes[owners]
        depths, spacings = np.zeros(len(nodes)), np.zeros(len(nodes))
        for block in self._blocks:
            reach = _reach(self._points, block.data, nodes, directions)
            shape: Any = shape_of(block)
            layers = 1 + (block.data.shape[1] > shape.corners)
            depths, spacings = np.maximum(depths, reach / 2), np.maximum(spacings, reach / layers)
        below = self._probe.at(self._points[nodes] + depths[:, None] * directions)
        ranges = self._ranges[owners]
        with np.errstate(divide="ignore", invalid="ignore"):
            falls = (1 - self._range(owners, below) / ranges) / depths
        return np.where(ranges == 0, 0, np.where(np.isfinite(falls), falls, np.nan)), spacings

    def _doubt(self, where: Bools, cause: str) -> None:
        hot = np.flatnonzero(
            where & (self._ranges >= _HOT * np.nanmax(self._ranges)) & (self._ranges > 0)
        )
        rows = np.flatnonzero(np.isin(self._rows, self._nodes[hot]))
        if len(rows):
            ranges = self._ranges[np.searchsorted(self._nodes, self._rows[rows])]
            row = rows[ranges.argmax(), None]
            place = Places((1,), row, {"node": self._model.ids[row]}).name(0)
            warn(f"At {len(hot):,} of the most stressed nodes, the worst{place}, {cause}")


def _loads(channels: ArrayLike | None, cases: int) -> Floats:
    """The instants among which the extremes are. A single step is taken to come and go."""
    if channels is None:
        return np.eye(cases) if cases > 1 else np.array([[0.0], [1]])
    loads = finite_array(channels, "channels")
    loads = loads[:, None] if loads.ndim == 1 else loads
    if loads.ndim != 2 or loads.shape[1] != cases or not len(loads):
        raise MultiaxError(f"channels must have shape (steps, {cases}), not {loads.shape}")
    return SharedChannels(loads, 1 << 20).at_corners


def _deviators(stress: Floats) -> Floats:
    pressure = stress[..., :3].mean(axis=-1, keepdims=True)
    return np.asarray((stress - pressure * [1, 1, 1, 0, 0, 0]) * NORM_WEIGHTS)


def _widest_swings(unit_stress: Floats, loads: Floats) -> Floats:
    """(points, cases): the difference of the loads at the two instants that lie furthest apart."""
    swings, count = np.empty(unit_stress.shape[:2]), len(loads)
    for part in _parts(len(unit_stress), 6 * count * (count if count <= _ALL_PAIRS_UP_TO else 1)):
        path = np.nan_to_num(_deviators(loads @ unit_stress[part]))
        rows = np.arange(len(path))
        if count <= _ALL_PAIRS_UP_TO:
            gaps = ((path[:, :, None] - path[:, None]) ** 2).sum(axis=3)
            first, second = np.divmod(gaps.reshape(len(path), -1).argmax(axis=1), count)
        else:  # to and fro, each time to the furthest
            here, first = path.mean(axis=1), rows
            for _ in range(5):
                first, second = ((path - here[:, None]) ** 2).sum(axis=2).argmax(axis=1), first
                here = path[rows, first]
        swings[part] = loads[first] - loads[second]
    return swings


def _reach(points: Floats, cells: Ints, nodes: Ints, directions: Floats) -> Floats:
    """How far the cells at each node go in its direction."""
    touching = cells[np.isin(cells, nodes).any(axis=1)]
    order = np.argsort(touching, axis=None, kind="stable")
    firsts, lasts = (
        np.searchsorted(touching.ravel()[order], nodes, side) for side in ("left", "right")
    )
    reach = np.zeros(len(nodes))
    for turn in range((lasts - firsts).max(initial=0)):
        rows = np.flatnonzero(firsts + turn < lasts)
        ways = (
            points[touching[order[firsts[rows] + turn] // cells.shape[1]]]
            - points[nodes[rows], None]
        )
        reach[rows] = np.maximum(
            reach[rows], np.einsum("pnk,pk->pn", ways, directions[rows]).max(axis=1)
        )
    return reach


def _largest_of_each(owners: Ints, values: Floats) -> Ints:
    order = np.lexsort((-values, owners))
    return np.asarray(order[np.unique(owners[order], return_index=True)[1]])


def _parts(count: int, values_each: int) -> Iterator[slice]:
    size = max(1, _VALUES_AT_ONCE // values_each)
    return (slice(start, start + size) for start in range(0, count, size))
