"""The layout of an Ansys element's stress record, as the solver's fdresu.inc describes it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.numbers import Floats
from ..._loads.stress import COLUMNS, ROWS, as_tensors

_NO_VALUE = 2.0**100
_LAYERED_SHELLS = (181, 281, 208, 209)
_SHELLS = (*_LAYERED_SHELLS, 43, 63, 91, 93, 99, 143, 150, 163)
_LAYERED_SOLIDS = (46, 185, 186, 190, 191)


@dataclass(frozen=True)
class ElementType:
    routine: int  # as in SHELL181
    options: tuple[int, ...]  # KEYOPT(1) and on
    corners: int

    @property
    def is_shell_of_revolution(self) -> bool:
        return self.routine in (208, 209)

    def has_turned_layers(self, angles: Floats) -> bool:
        """Each layer's own angle follows those of the corners, and is not applied."""
        return bool(angles[:, 3 * self.corners :].any())

    def faces(self, count: int) -> list[str] | None:
        """The name of each of so many sets of corner values; None if we do not know them."""
        if count == 1:
            return [""]
        is_membrane = self.routine in _LAYERED_SHELLS and self.options[0] == 1
        if is_membrane or self.routine in _LAYERED_SOLIDS:
            return ["", *(f"layer {layer}" for layer in range(2, count + 1))]
        has_middle = count == 3 or (self.routine in _LAYERED_SHELLS and self.options[7] == 2)
        sides = ("bottom", "top", "middle")[: 2 + has_middle]
        layers, rest = divmod(count, len(sides))
        if rest or self.routine not in _SHELLS:
            return None
        outer = {(1, "bottom"), (layers, "top")}
        return [
            side if layers == 1 or (layer, side) in outer else f"layer {layer} {side}"
            for layer in range(1, layers + 1)
            for side in sides
        ]


def element_types(results: Any) -> dict[int, ElementType]:
    """By the user's number for each, from the reader's view of one file."""
    file, header = results.file, results.file.ints(results.geometry)
    start = (
        int(header[20] & 0xFFFFFFFF) + (int(header[21]) << 32) if len(header) > 21 else header[6]
    )
    table, after = file.record(start)
    offsets = file.ints(after) if results.map_flag else table[: header[1]]
    records = (file.ints(start + int(offset)).tolist() for offset in offsets if offset)
    return {
        r[0]: ElementType(r[1], tuple(r[2:14]), r[93] if len(r) > 93 else 0)
        for r in records
        if len(r) > 1
    }


def stress_by_face(
    kind: ElementType, records: Floats, angles: Floats, width: int
) -> dict[str, Floats] | None:
    """(elements, corners, 6) in global axes for each face, from (elements, values) of each kind."""
    count, rest = divmod(records.shape[1], max(kind.corners, 1) * width)
    faces = kind.faces(count) if kind.corners and count and not rest else None
    if faces is None:
        return None
    stress = records.reshape(len(records), count, kind.corners, width)[..., :6]
    stress = np.where(np.abs(stress) == _NO_VALUE, np.nan, stress)
    if angles.shape[1] >= 3 and angles.any():
        from scipy.spatial.transform import Rotation

        places = kind.corners if angles.shape[1] >= 3 * kind.corners else 1
        turns = Rotation.from_euler("ZXY", angles[:, : 3 * places].reshape(-1, 3), degrees=True)
        axes = turns.as_matrix().reshape(len(angles), 1, places, 3, 3)
        stress = (axes @ as_tensors(stress) @ axes.swapaxes(-1, -2))[..., ROWS, COLUMNS]
    return dict(zip(faces, stress.swapaxes(0, 1), strict=True))
