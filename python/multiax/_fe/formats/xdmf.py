"""XDMF files, in which only a Tensor6 has a set order."""

from collections.abc import Iterator, Sequence
from typing import Any

from .base import Format


class Xdmf(Format):
    reader_name = "xdmf"

    def meshes(self) -> Iterator[Any]:
        with self._bytes() as data:
            is_series = data.find(b"Temporal") >= 0
        if not is_series:
            yield from super().meshes()
            return
        # The general call cannot follow a series whose values are in an HDF5 file.
        with self._reading(), self.library.xdmf.TimeSeriesReader(self.path) as series:
            points, cells = series.read_points_cells()
            for step in range(series.num_steps):
                yield self.library.Mesh(points, cells, *series.read_data(step)[1:3])

    def convention(self, field: str, width: int) -> Sequence[str] | None:
        symmetric = self._attributes("Attribute", field).get("AttributeType") == "Tensor6"
        return ("xx", "xy", "xz", "yy", "yz", "zz") if symmetric and width == 6 else None
