"""CalculiX results, text or binary."""

import mmap
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import MultiaxError
from ..._base.numbers import Ints
from .base import Format, as_ids


class Calculix(Format):
    reader_name = "frd"
    preferred = ("STRESS",)

    # Windows builds write three-digit exponents, which run into the next field.
    _WIDE_NUMBER = re.compile(rb" ?(-?\d\.\d{5}E[+-]\d{3})")
    _WIDE_LINE = re.compile(rb"^ -[12].*E[+-]\d{3}.*$", re.MULTILINE)

    def meshes(self) -> Iterator[Any]:
        with self._bytes() as data:
            if not data[-64:].rstrip().endswith(b" 9999"):
                raise MultiaxError(f"{self.path} is truncated: it lacks the closing 9999 line")
            self._ids, is_text = self._read_ids(data)
            wide = is_text and self._WIDE_LINE.search(data) is not None
            mended = self._WIDE_LINE.sub(self._narrow, data) if wide else None
        if mended is None:
            yield from self._read_steps(self.path)
            return
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "mended.frd").write_bytes(mended)
            yield from self._read_steps(Path(folder, "mended.frd"))

    def is_mode_shape(self, mesh: Any) -> bool:
        return mesh.field_data.get("frd:analysis", [0])[0] in (2, 4)  # frequency, buckling

    def node_ids(self, mesh: Any) -> Ints:
        if len(self._ids) != len(mesh.points):
            raise MultiaxError(f"{self.path} is damaged: its node block has the wrong length")
        return self._ids

    def _narrow(self, line: re.Match[bytes]) -> bytes:
        def narrow(number: re.Match[bytes]) -> bytes:
            return b"%12.5E" % (float(number[1]) if abs(float(number[1])) > 1e-99 else 0)

        return self._WIDE_NUMBER.sub(narrow, line[0])

    def _read_ids(self, data: mmap.mmap) -> tuple[Ints, bool]:
        """The node numbers, which the reader drops, and whether the file is text."""
        start = data.find(b"    2C")
        if start < 0:
            raise MultiaxError(f"{self.path} has no nodes: it is not a CalculiX result")
        body = data.find(b"\n", start) + 1
        _, count, *flags = data[start:body].split()
        layout = int(flags[-1]) if flags else 1
        if layout >= 2:
            record = np.dtype([("id", "<i4"), ("xyz", f"<f{4 * layout - 4}", 3)])
            return as_ids(
                np.frombuffer(data[body : body + int(count) * record.itemsize], record)["id"]
            ), False
        lines = data[body : data.find(b"\n -3", body)].splitlines()
        return np.array([int(line[3 : 8 + 5 * layout]) for line in lines]), True
