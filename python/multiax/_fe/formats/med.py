"""MED files, as Code_Aster writes them: components go by their names.

The fields are read here. The general reader (17.21) takes the values of an element's nodes or
integration points in the wrong order, which scatters them over other elements.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..._base.numbers import Floats
from ..._base.optional import optional
from .base import Format

_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"


class Med(Format):
    reader_name = "med"
    preferred = ("SIGM_NOEU", "SIEF_NOEU", "SIGM_ELNO", "SIEF_ELNO", "SIGM_ELGA", "SIEF_ELGA")
    first_id = 1

    def meshes(self) -> Iterator[Any]:
        h5py = optional("h5py", "fe", f"reading {self.path.name}")
        with self._reading(), h5py.File(self.path) as file:
            mesh = self.library.read(self.path, self.reader_name)
            fields = {name: f for name, f in file.get("CHA", {}).items() if f.attrs["NCO"] >= 3}
            self._names = {
                n: bytes(f.attrs.get("NOM", b"")).decode().split() for n, f in fields.items()
            }
            self._off_nodes: set[str] = set()
            blocks = _match_blocks(file, mesh)
            for step in sorted({step for field in fields.values() for step in field}):
                for data in (mesh.point_data, mesh.cell_data):
                    for name in [name for name in data if name != "med:num"]:
                        del data[name]
                for name in (name for name, field in fields.items() if step in field):
                    self._attach(file, mesh, blocks, name, fields[name][step])
                yield mesh

    def component_names(self, field: str, mesh: Any) -> Sequence[str] | None:
        return self._names.get(field)

    def convention(self, field: str, width: int) -> Sequence[str] | None:
        return None

    def at_integration_points(self, field: str) -> bool:
        return field in self._off_nodes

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
