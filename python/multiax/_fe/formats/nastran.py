"""Nastran OP2 results, for solids and homogeneous shells."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .base import Format


class Nastran(Format):
    reader_name = "nastran_op2"
    preferred = ("STRESS",)
    first_id = 1
    local_axes = True

    def meshes(self) -> Iterator[Any]:
        for mesh in super().meshes():
            self._gather_tensors(mesh)
            yield mesh

    def is_mode_shape(self, mesh: Any) -> bool:
        return mesh.field_data.get("nastran:analysis", [0])[0] in (2, 8, 9)  # modes, buckling

    def _gather_tensors(self, mesh: Any) -> None:
        """One array for solids and the bottom of shells, and one for the top of shells."""

        def tensors(members: Sequence[str | None], at: str) -> Any:
            """(cells, places, 6); NaN for a kind of element that lacks these members."""
            arrays = [m and mesh.cell_data.get(f"STRESS:{m}{at}") for m in members]
            if arrays[0] is None:
                return None
            first = np.concatenate(arrays[0]).reshape(sum(map(len, mesh.cells)), -1)
            return np.stack(
                [np.concatenate(a).reshape(first.shape) if a else 0 * first for a in arrays], -1
            )

        faces: dict[str, list[Sequence[str | None]]] = {
            "STRESS": [
                ("X", "Y", "Z", "TXY", "TYZ", "TZX"),
                ("X1", "Y1", None, "TXY1", None, None),
            ],
            "STRESS@top": [("X2", "Y2", None, "TXY2", None, None)],
        }
        built = {
            face: [(c, tensors(m, "@corner")) for m in kinds if (c := tensors(m, "")) is not None]
            for face, kinds in faces.items()
        }
        pairs = [pair for each in built.values() for pair in each]
        # Corner values are the higher ones, but constant-stress elements have nothing to add there.
        at_corners = any(
            corner is not None
            and np.nanmax(np.abs(corner - centre), initial=0) > 1e-5 * np.nanmax(np.abs(centre))
            for centre, corner in pairs
        )
        width = max(block.data.shape[1] for block in mesh.cells) if at_corners else 1
        for name in [name for name in mesh.cell_data if name.startswith("STRESS")]:
            del mesh.cell_data[name]
        for face, each in built.items():
            merged = np.full((sum(map(len, mesh.cells)), width, 6), np.nan)
            for centre, corner in each:
                rows = ~np.isnan(centre[:, 0, 0])
                merged[rows] = centre[rows]
                if at_corners and corner is not None:
                    rows = ~np.isnan(corner[:, 0, 0])
                    merged[rows] = np.nan
                    merged[rows, : corner.shape[1]] = corner[rows]
            if each:
                blocks = np.split(merged, np.cumsum([len(block) for block in mesh.cells])[:-1])
                mesh.cell_data[face] = [block if at_corners else block[:, 0] for block in blocks]
