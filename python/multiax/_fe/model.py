"""A finite-element result, as points with a stress history each."""

from dataclasses import dataclass

import numpy as np

from .._base.numbers import Bools, Floats
from .points import Points
from .steps import Step


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Model(Points):
    stress: Floats
    """(points, steps, 6), in our order. A masked array if some points have no stress."""
    steps: tuple[Step, ...] = ()
    """What each step is: its `analysis`, solver `step`, `increment`, and `time` or `frequency`."""

    @property
    def analysis(self) -> str:
        """That of all steps, such as "static" or "harmonic", or else "mixed" or "unknown"."""
        kinds = {step.analysis for step in self.steps} or {"unknown"}
        return kinds.pop() if len(kinds) == 1 else "mixed"

    @property
    def missing(self) -> Bools:
        """The points that lack stress in some step, such as Ansys's midside nodes."""
        if not np.ma.isMaskedArray(self.stress):
            return np.zeros(len(self.ids), bool)
        return np.ma.getmaskarray(self.stress[:, 0, 0]).copy()

    def __repr__(self) -> str:
        points = f"{len(self.ids)} {self.location}s, {self.missing.sum()} without stress"
        kind = "" if self.analysis == "unknown" else f" {self.analysis}"
        return f"<Model: {points}, {self.stress.shape[1]}{kind} steps>"
