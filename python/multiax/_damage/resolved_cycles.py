"""The quick way to judge counted cycles on their own planes."""

from typing import NoReturn, cast

import numpy as np

from .. import _core
from .._base.numbers import Floats, Ints
from .._loads.batch import StressBatch, TensorsNeeded
from .._planes.planes import Formula, Planes

_QUANTITIES = ("shear_amplitude", "shear_mean", "normal_amplitude", "normal_mean")


class _NoTensors:
    """Stands in for the cycles' histories. A formula that needs those takes the general way."""

    def __init__(self, count: int, whole: StressBatch) -> None:
        self._count, self._whole = count, whole

    def __len__(self) -> int:
        return self._count

    def place(self, index: int) -> str:
        return self._whole.place(0)

    def __getattr__(self, name: str) -> NoReturn:
        raise TensorsNeeded


class CyclePlanes(Planes):
    """Some resolved cycles as points with one plane each. It is its own reducer."""

    def __init__(
        self,
        whole: StressBatch,
        resolved: tuple[_core.ResolvedCycles, Floats],
        normals: Floats,
        owners: Ints,
        cycles: Ints,
    ) -> None:
        self.batch = cast(StressBatch, _NoTensors(len(cycles), whole))
        placeholder = np.zeros((3, 1, 1))
        super().__init__(self.batch, placeholder, np.broadcast_to(1, len(cycles)))
        self._resolved, self._quantities = resolved
        self._plane_normals, self._owners, self._cycles = normals, owners, cycles

    @property
    def normal(self) -> Floats:
        return self._plane_normals[self._owners[self._cycles]].T[:, None]

    def maximum(self, formula: Formula) -> Floats:
        return self._apply(formula)[:, 0]

    def mean(self, formula: Formula) -> NoReturn:
        raise TensorsNeeded

    def at_maximum(self, selector: Formula, formula: Formula) -> NoReturn:
        raise TensorsNeeded

    def _peak(self, shear: Floats, normal: Floats, hydrostatic: Floats) -> Floats:
        return self._resolved.peaks(self._cycles, shear, normal, hydrostatic)

    def _quantity(self, name: str) -> Floats:
        if name in _QUANTITIES:
            return np.asarray(self._quantities[_QUANTITIES.index(name)][self._cycles, None])
        return super()._quantity(name)
