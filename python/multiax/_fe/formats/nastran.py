"""Nastran OP2 results, for solids and homogeneous shells.

The kinds of its steps and the tables that it skips come from a private part of the pinned reader.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._base.errors import MultiaxError, warn
from ..._base.numbers import Floats
from ..._base.optional import optional
from ..components import OURS, Convention
from ..fields import FACE, Tensors
from ..mesh import Mesh
from ..source import Source, warn_of_mid_surface
from ..steps import Analysis, Step
from .base import State
from .outside import OutsideFormat

_ANALYSES: dict[int, Analysis] = {
    **dict.fromkeys([1, 3, 4, 7, 10, 11], "static"),
    **dict.fromkeys([2, 9], "modal"),
    5: "harmonic",
    6: "transient",
    8: "buckling",
}
_REAL_MODES = 2
# The members of a solid and of a shell's bottom, and of a shell's top.
_FACES: dict[str, list[Sequence[str | None]]] = {
    "STRESS": [("X", "Y", "Z", "TXY", "TYZ", "TZX"), ("X1", "Y1", None, "TXY1", None, None)],
    f"STRESS{FACE}top": [("X2", "Y2", None, "TXY2", None, None)],
}
_NO_TENSOR = ("CROD", "CBAR", "CBEAM", "CBEND", "CTUBE", "CONROD", "CELAS", "CBUSH", "CGAP")


class Nastran(OutsideFormat):
    preferred = ("STRESS",)
    first_id = 1
    local_axes = True

    def states(self) -> list[State]:
        inner = optional("meshioplusplus.nastran_op2._op2", "fe", "reading Nastran results")
        with self._reading():
            file = inner._File(self.path)
        self._unread = {
            table
            for table in file.skipped
            if table.startswith("OES") and not any(kind in table for kind in _NO_TENSOR)
        }
        self._has_grid = any(name.startswith("GEOM1") for name, _ in file.tables)
        self._is_at_mid_surface, self._at_corners = False, False
        self._sets: list[tuple[int, str]] = []
        states, counts = [], Counter[tuple[int, int]]()
        for index, facts in enumerate(file.steps):
            counts[facts["subcase"], facts["analysis"]] += 1
            step = _step_of(facts, counts[facts["subcase"], facts["analysis"]])
            parts = {"_real": "real", "_imag": "imaginary"} if step.analysis == "harmonic" else {}
            for ending, part in (parts or {"": ""}).items():
                self._sets.append((index, ending))
                read = partial(self._mesh_at, index, ending)
                states.append(State(replace(step, part=part or None), read, is_a_step=not parts))
        return states

    def agree_with(self, sources: Sequence[Source]) -> None:
        super().agree_with(sources)
        self._at_corners = any(s.corners_differ for s in sources if isinstance(s, Nastran))

    @cached_property
    def corners_differ(self) -> bool:
        """Corner values are the higher ones, but constant-stress elements add nothing there."""
        for index, ending in self._sets:
            mesh = self._library_mesh(index)
            for members in (kind for kinds in _FACES.values() for kind in kinds):
                centre, corners = (_tensors(mesh, members, ending + at) for at in ("", "@corner"))
                if corners is not None and centre is None:
                    return True
                if corners is not None and centre is not None:
                    gaps = np.where(np.isnan(centre), corners, corners - centre)
                    if _largest(gaps) > 1e-5 * _largest(centre):
                        return True
        return False

    def is_whole(self) -> bool:
        """A table is closed by a record of the one word 0."""
        with self._bytes() as data:
            size = max(data[0], data[3]) if len(data) > 16 else 0
            return size in (4, 8) and data[-size - 8 :] == data[:4] + bytes(size) + data[:4]

    def convention(self, field: Tensors, width: int) -> Convention | None:
        return OURS if field.name in _FACES else None

    def conclude(self) -> None:
        super().conclude()
        if self._unread:
            warn(f"multiax cannot read all stress in {self.path}: {self._left_out()}")
        if self._is_at_mid_surface:
            warn_of_mid_surface(self.path, "Leave Z1 and Z2 of PSHELL blank")

    def lack_of_stress(self) -> MultiaxError:
        if not self._has_grid and not self.seen.chosen:
            return self._ask_for_deck()
        return self.limit(self._left_out()) if self._unread else super().lack_of_stress()

    def _left_out(self) -> str:
        return f"{', '.join(sorted(self._unread))} is left out"

    def _ask_for_deck(self) -> MultiaxError:
        return MultiaxError(
            f"{self.path} has no mesh for its results. Put the input deck beside it, as "
            f"{self.path.stem}.bdf, or solve it with PARAM,POST,-1"
        )

    def _library_mesh(self, index: int) -> Any:
        try:
            with self._reading():
                return self.library.read(self.path, "nastran_op2", time_step=index)
        except MultiaxError as error:
            raise self._ask_for_deck() if "no GEOM1" in str(error) else error from None

    def _mesh_at(self, index: int, ending: str) -> Mesh:
        read = self._library_mesh(index)
        arrays = read.cell_data
        for mark, words in (("@ply", "that of composite plies"), ("_PSD", "its random response")):
            if any(name.startswith("STRESS") and mark in name for name in arrays):
                self._unread.add(words)
        kept = {name: values for name, values in arrays.items() if name == "nastran:eid"}
        mesh = Mesh(read.points, read.cells, read.point_data, kept, read.regions)
        faces = {name: self._face(read, kinds, ending) for name, kinds in _FACES.items()}
        ends = np.cumsum([len(block) for block in mesh.cells])[:-1]
        mesh.cell_data.update({n: np.split(f, ends) for n, f in faces.items() if f is not None})
        bottom, top = faces.values()
        if bottom is not None and top is not None and "STRESS:FD1" in arrays:
            depths = [np.concatenate(arrays[f"STRESS:FD{face}"]) for face in (1, 2)]
            is_alike = (bottom == top).all(axis=-1).any(axis=1) & (_largest(top) > 0)
            self._is_at_mid_surface |= bool((is_alike & (depths[0] == depths[1])).any())
        return mesh

    def _face(self, mesh: Any, kinds: list[Sequence[str | None]], ending: str) -> Floats | None:
        """(cells, places, 6). An element with no corner values has its centre's at each corner."""
        width = (
            max((block.data.shape[1] for block in mesh.cells), default=1) if self._at_corners else 1
        )
        merged, is_given = np.full((sum(map(len, mesh.cells)), width, 6), np.nan), False
        for at in ("", "@corner")[: 1 + self._at_corners]:
            for members in kinds:
                if (values := _tensors(mesh, members, ending + at)) is not None:
                    rows, is_given = ~np.isnan(values[..., 0]).all(axis=1), True
                    merged[rows] = np.nan
                    merged[rows, : values.shape[1] if at else None] = values[rows]
        return merged if is_given else None


def _step_of(facts: dict[str, Any], count: int) -> Step:
    analysis, value = _ANALYSES.get(facts["analysis"], "unknown"), facts["time"]
    if analysis == "harmonic":
        return Step(analysis, facts["subcase"], count, frequency=value)
    if analysis in ("modal", "buckling"):
        is_real = facts["analysis"] == _REAL_MODES
        frequency = abs(value) ** 0.5 / (2 * np.pi) if is_real else None  # from the eigenvalue
        return Step(analysis, facts["subcase"], facts["mode"], frequency=frequency)
    return Step(
        analysis, facts["subcase"], count, value if value or analysis == "transient" else None
    )


def _tensors(mesh: Any, members: Sequence[str | None], ending: str) -> Floats | None:
    """(cells, places, 6); NaN for a kind of element that lacks these members."""
    arrays = [m and mesh.cell_data.get(f"STRESS:{m}{ending}") for m in members]
    if arrays[0] is None:
        return None
    first = np.concatenate(arrays[0]).reshape(sum(map(len, mesh.cells)), -1)
    return np.stack(
        [np.concatenate(a).reshape(first.shape) if a else 0 * first for a in arrays], -1
    )


def _largest(values: Floats) -> float:
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=0))
