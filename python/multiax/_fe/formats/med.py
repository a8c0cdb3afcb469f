"""MED files, as Code_Aster writes them: components go by their names.

The fields are read here. The general reader (17.21) takes the values of an element's nodes or
integration points in the wrong order, which scatters them over other elements.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.numbers import Floats
from ..._base.optional import optional
from ..fields import Tensors, is_stress_name
from ..mesh import Mesh
from ..source import Choice
from ..steps import Step
from .base import State
from .outside import OutsideFormat

_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"


class Med(OutsideFormat):
    preferred = ("SIGM_NOEU", "SIEF_NOEU", "SIGM_ELNO", "SIEF_ELNO", "SIGM_ELGA", "SIEF_ELGA")
    first_id = 1

    def __init__(self, path: Path, choice: Choice) -> None:
        super().__init__(path, choice)
        self._h5py = optional("h5py", "fe", f"reading {path.name}")
        self._names: dict[str, list[str]] = {}
        self._off_nodes: set[str] = set()

    def states(self) -> list[State]:
        with self._reading(), self._h5py.File(self.path) as file:
            mesh = self.library.read(self.path, "med")
            blocks = _match_blocks(file, mesh)
            fields = {name: f for name, f in file.get("CHA", {}).items() if f.attrs["NCO"] >= 3}
            self._names = {
                n: bytes(f.attrs.get("NOM", b"")).decode().split() for n, f in fields.items()
            }
            # A file may hold several results, each with steps of its own.
            wanted = [n for n in fields if n == self.choice.field] or [
                *filter(is_stress_name, fields)
            ]
            analysis = self._analysis_by_names(wanted)
            steps = {}
            for key, step in (pair for name in wanted or fields for pair in fields[name].items()):
                number, value = int(step.attrs.get("NDT", -1)), float(step.attrs.get("PDT", 0))
                time, frequency = (value, None) if analysis == "unknown" else (None, value)
                steps[key] = Step(analysis, None, None if number < 0 else number, time, frequency)
        return [
            State(steps[key], partial(self._mesh_at, mesh, blocks, key)) for key in sorted(steps)
        ]

    def is_whole(self) -> bool:
        try:
            self._h5py.File(self.path).close()
        except OSError:
            return False
        return True

    def component_names(self, field: Tensors) -> Sequence[str] | None:
        return self._names.get(field.name)

    def at_integration_points(self, field: str) -> bool:
        return field in self._off_nodes

    def _mesh_at(self, shape: Any, blocks: dict[str, Any], step: str) -> Mesh:
        on_nodes, on_cells = (
            {name: values for name, values in data.items() if name == "med:num"}
            for data in (shape.point_data, shape.cell_data)
        )
        mesh = Mesh(shape.points, shape.cells, on_nodes, on_cells, shape.regions)
        with self._reading(), self._h5py.File(self.path) as file:
            for name in self._names:
                if step in file["CHA"][name]:
                    self._attach(file, mesh, blocks, name, file["CHA"][name][step])
        return mesh

    def _attach(self, file: Any, mesh: Any, blocks: dict[str, Any], name: str, step: Any) -> None:
        width, on_cells = int(step.parent.attrs["NCO"]), [None] * len(mesh.cells)
        for support, group in step.items():
            if support == "NOE":
                mesh.point_data[name] = _values(file, group, len(mesh.points), width)[:, 0]
                continue
            kind, _, cell_type = support.partition(".")
            block, node_order = blocks[cell_type]
            values = _values(file, group, len(mesh.cells[block]), width)
            if kind == "NOE" and values.shape[1] == len(node_order):
                values = values[:, node_order]
            else:
                self._off_nodes.add(name)
            on_cells[block] = values
            mesh.cell_data[name] = on_cells


def _match_blocks(file: Any, mesh: Any) -> dict[str, tuple[int, list[int]]]:
    """For each MED cell type, the reader's block and where its nodes stand in the file."""
    geometry = next(iter(file["ENS_MAA"].values()))
    geometry = geometry if "MAI" in geometry else next(iter(geometry.values()))
    matches = {}
    for cell_type, group in geometry["MAI"].items():
        stored = group["NOD"][:].reshape(-1, group["NOD"].attrs["NBR"]).T - 1
        for i, block in enumerate(mesh.cells):
            if block.data.shape == stored.shape and np.array_equal(
                np.sort(block.data), np.sort(stored)
            ):
                row = np.count_nonzero(np.diff(np.sort(stored)), axis=1).argmax()  # not collapsed
                matches[cell_type] = i, [stored[row].tolist().index(n) for n in block.data[row]]
    return matches


def _values(file: Any, group: Any, count: int, width: int) -> Floats:
    """(nodes or cells, places in each, components), with NaN outside the field's profiles."""
    places = max(int(part.attrs.get("NGA", 1)) for part in group.values())
    values = np.full((count, places, width), np.nan)
    for profile, part in group.items():
        rows = slice(None) if profile == _NO_PROFILE else file["PROFILS"][profile]["PFL"][:] - 1
        stored = part["CO"][:].reshape(width, -1, int(part.attrs.get("NGA", 1)))
        values[rows] = stored.transpose(1, 2, 0)
    return values
