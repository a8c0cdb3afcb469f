"""Ansys results.

The general reader gives the mesh and the raw records, through private names of a pinned version.
The stress records are read here: it keeps one face of most shells, and drops the numbers of nodes
and elements.
"""

from functools import partial
from typing import Any

import numpy as np

from ..._base.errors import MultiaxError, warn
from ..._base.numbers import Floats, Ints
from ..._base.optional import optional
from ..components import OURS, Convention
from ..fields import FACE, Tensors
from ..mesh import Mesh
from ..steps import Analysis, Step
from .ansys_elements import ElementType, element_types, stress_by_face
from .base import State, as_ids
from .outside import OutsideFormat

_ANALYSES: dict[int, Analysis] = {
    0: "static",
    1: "buckling",
    2: "modal",
    3: "harmonic",
    4: "transient",
    5: "transient",  # by superposed modes
    6: "harmonic",
    8: "spectrum",
}
_UNITS = {1: "Pa", 2: "dyn/cm²", 3: "lbf/ft²", 4: "psi", 5: "Pa", 6: "MPa", 7: "MPa"}
_STRESS_RECORD, _ANGLE_RECORD = 2, 9
# Places in the header of a set of results.
_IS_IMAGINARY, _HAS_PRINCIPALS = 18, 125


class Ansys(OutsideFormat):
    preferred = ("S",)

    def states(self) -> list[State]:
        inner = optional("meshioplusplus.ansys_rst._ansys_rst", "fe", "reading Ansys results")
        with self._reading():
            self._model = inner._Model(inner._open(str(self.path)), True)
            main = self._model.files[0]
            self._types = {k: v for f in self._model.files for k, v in element_types(f).items()}
            self.seen.unit = _UNITS.get(int(main.file.ints(0)[4]))
            headers = [main.file.ints(start) for start, _, _ in main.sets]
        if not self.is_whole():
            raise MultiaxError(f"{self.path} is truncated: it is shorter than its header says")
        self._unread: set[int] = set()
        analysis, states = _ANALYSES.get(main.kan, "unknown"), []
        for index, (_, value, (step, substep, _)) in enumerate(main.sets):
            is_timed = analysis in ("static", "transient", "unknown")
            frequency = None if is_timed or analysis == "buckling" else value
            part = ("real", "imaginary")[bool(headers[index][_IS_IMAGINARY])]
            kind = Step(
                analysis,
                step,
                substep,
                value if is_timed else None,
                frequency,
                part if analysis == "harmonic" else None,
            )
            states.append(State(kind, partial(self._mesh_at, index)))
        return states

    def is_whole(self) -> bool:
        with self._bytes() as data:
            words = np.frombuffer(data[: 4 * 200].ljust(4 * 200), "<i4")
            # The second header starts at word 105, and holds the end of the data.
            end = int(words[105 + 9].view("<u4")) + (int(words[105 + 23]) << 32)
            return words[0] == 100 and words[2] == 12 and 4 * end <= len(data)

    def convention(self, field: Tensors, width: int) -> Convention | None:
        return OURS

    def node_ids(self, mesh: Any) -> Ints:
        numbers = self._model.deck["node_ids"]  # midside nodes that the reader made up come last
        return as_ids(np.r_[numbers, np.full(len(mesh.points) - len(numbers), -1)])

    def element_ids(self, mesh: Any) -> Ints:
        ids = [np.zeros(len(block), np.int64) for block in mesh.cells]
        for element, place in zip(self._model.deck["elements"], self._model.locs, strict=True):
            if place:
                ids[place[0]][place[1]] = element["id"]
        return np.concatenate(ids)

    def conclude(self) -> None:
        if self._unread:
            kinds = ", ".join(map(str, sorted(self._unread)))
            warn(f"multiax cannot read the stress of the element types {kinds} in {self.path}")
        if (sectors := self._model.files[0].n_sectors) > 1:
            warn(f"{self.path} has {sectors} cyclic sectors, and only the modelled one is read")

    def _mesh_at(self, index: int) -> Mesh:
        shape = self._model.mesh
        mesh = Mesh(shape.points, shape.cells, regions=shape.regions)
        mesh.cell_data["material"] = shape.cell_data.get("ansys:mat", [])
        with self._reading():
            records = self._records(index)
        faces: dict[str, list[Floats]] = {}
        for (slot, block, slots, width, *_), (rows, stresses, angles) in records.items():
            kind = self._types[slot]
            by_face = stress_by_face(kind, np.array(stresses), np.array(angles), width)
            self.local_axes |= kind.has_turned_layers(np.array(angles))
            if by_face is None:
                self._unread.add(kind.routine)
            corners = [(i, node) for i, node in enumerate(slots) if node < kind.corners]
            for face, stress in (by_face or {}).items():
                arrays = faces.get(face) or faces.setdefault(face, _blank(mesh))
                for in_cell, in_element in corners:
                    arrays[block][rows, in_cell] = stress[:, in_element]
        _attach(mesh, faces)
        return mesh

    def _records(self, index: int) -> dict[tuple[Any, ...], tuple[list[Any], ...]]:
        """The cells' rows, stresses and angles, grouped so that each group makes an array."""
        model = self._model
        groups: dict[tuple[Any, ...], tuple[list[Any], ...]] = {}
        for file, first in zip(model.files, model.offsets, strict=True):
            base, offsets = file.element_tables(index) or (0, ())
            width = _values_per_node(file, index)
            for number, offset in enumerate(map(int, offsets), first):
                if not offset or number >= len(model.locs):
                    continue
                slot, place = model.deck["elements"][number]["slot"], model.locs[number]
                stress = file.element_record(base + offset, _STRESS_RECORD)
                if (
                    stress is None
                    or not len(stress)
                    or _is_beam(self._types[slot], place, model.mesh)
                ):
                    continue
                if place is None:
                    self._unread.add(self._types[slot].routine)
                    continue
                angles = file.element_record(base + offset, _ANGLE_RECORD)
                angles = () if angles is None else angles
                key = (slot, place[0], place[2], width, len(stress), len(angles))
                lists = groups.setdefault(key, ([], [], []))
                for values, value in zip(lists, (place[1], stress, angles), strict=True):
                    values.append(value)
        return groups


def _values_per_node(file: Any, index: int) -> int:
    """The principal stresses may follow the components."""
    header = file.file.ints(file.sets[index][0])
    own = header[_HAS_PRINCIPALS] if len(header) > _HAS_PRINCIPALS else 0
    return 11 if own == 1 or (own != -1 and not file.sparse_ens) else 6


def _is_beam(kind: ElementType, place: Any, mesh: Any) -> bool:
    is_line = place is not None and mesh.cells[place[0]].type.startswith(("line", "vertex"))
    return is_line and not kind.is_shell_of_revolution


def _blank(mesh: Mesh) -> list[Floats]:
    return [np.full((*block.data.shape, 6), np.nan) for block in mesh.cells]


def _attach(mesh: Mesh, faces: dict[str, list[Floats]]) -> None:
    """A shell's bottom shares the first array with the solids, which yield where both are."""
    if not faces:
        return
    solid, bottom = (faces.pop(name, []) or _blank(mesh) for name in ("", "bottom"))
    mesh.cell_data["S"] = [np.where(np.isnan(b), s, b) for s, b in zip(solid, bottom, strict=True)]
    of_solids, of_shells = _at_nodes(mesh, solid), _at_nodes(mesh, bottom)
    mesh.point_data["S"] = np.where(np.isnan(of_shells), of_solids, of_shells)
    for face, arrays in faces.items():
        mesh.cell_data[f"S{FACE}{face}"] = arrays
        mesh.point_data[f"S{FACE}{face}"] = _at_nodes(mesh, arrays)
    if not np.isnan(shared := of_solids + 0 * of_shells).all():
        mesh.point_data[f"S{FACE}solid"] = shared


def _at_nodes(mesh: Mesh, arrays: list[Floats]) -> Floats:
    """The mean over the elements at each node."""
    nodes = np.concatenate([block.data.ravel() for block in mesh.cells])
    values = np.concatenate([array.reshape(-1, 6) for array in arrays])
    known, count = ~np.isnan(values).any(axis=1), len(mesh.points)
    sums = [np.bincount(nodes[known], column, count) for column in values[known].T]
    with np.errstate(invalid="ignore"):
        return np.asarray(np.transpose(sums) / np.bincount(nodes[known], minlength=count)[:, None])
