"""Ansys results."""

from typing import Any

import numpy as np

from ..._base.numbers import Ints
from ..._base.optional import optional
from .base import Format, as_ids


class Ansys(Format):
    reader_name = "ansys_rst"
    preferred = ("S",)

    def node_ids(self, mesh: Any) -> Ints:
        # The public reader drops node numbers. Midside nodes that it had to make up get -1.
        inner = optional("meshioplusplus.ansys_rst._ansys_rst", "fe", "reading Ansys results")
        with self._reading():
            numbers = inner._Model(inner._open(str(self.path)), False).deck["node_ids"]
        return as_ids(np.r_[numbers, np.full(len(mesh.points) - len(numbers), -1)])
