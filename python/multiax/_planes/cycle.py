"""What a criterion is handed: a stress cycle at many points."""

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import MultiaxError, NotApplicableError
from .._base.numbers import Floats
from .._loads.batch import StressBatch
from .._loads.invariants import Invariants
from .._loads.stress import Field, StressLike
from .chosen import checked_normals, tied_planes
from .planes import Formula
from .reductions import Reducer, Search, StandardPlanes, values_on


class Cycle(Invariants):
    """The stress and its invariants, and reductions of a formula over planes.

    A formula takes a `Planes` and returns an array (planes, points). It is called many times, on
    different planes. Each reduction returns an array (points,). The critical plane reported for a
    criterion is that of its first `maximum`, `at_maximum` or `on_planes`.
    """

    def __init__(self, stress: StressLike) -> None:
        """The cycle of a stress of your own, its points flattened to one axis."""
        field = Field.of(stress)
        if not 0 < len(field.points) == np.prod(field.shape):
            raise MultiaxError("a Cycle needs at least one point, and none may be masked")
        super().__init__(StressBatch.of(next(field.chunks(len(field.points)))))
        self._reducer: Reducer = Search(StandardPlanes(self._batch))
        self._judge = "this criterion"

    def maximum(self, formula: Formula) -> Floats:
        """The largest value on any plane."""
        return self._reducer.maximum(formula)

    def mean(self, formula: Formula) -> Floats:
        """The mean over all planes."""
        return self._reducer.mean(formula)

    def at_maximum(self, selector: Formula, formula: Formula) -> Floats:
        """The value of `formula` where `selector` peaks: the largest, if peaks tie to 1e-4."""
        return self._reducer.at_maximum(selector, formula)

    def on_planes(self, normals: ArrayLike, formula: Formula) -> Floats:
        """The largest value on planes of your own, given as (3, points) or (3, planes, points).

        NaN stands for no plane, where points differ in how many they have.
        """
        planes, counts = checked_normals(normals, self._batch)
        values = values_on(formula, self._batch, planes, counts)
        self._reducer.note_choice(formula, planes, values)
        return np.asarray(values.max(axis=1))

    def best_planes(self, formula: Formula) -> Floats:
        """(3, planes, points): the normals on which the formula ties for its maximum.

        A ring comes back as 24 of them, and NaN fills up shorter lists. They are for constructing
        others, and are not reported.
        """
        return tied_planes(formula, self._batch)

    def refuse(self, where: ArrayLike, reason: str) -> None:
        """Raise an error, naming the first point, if the load is one that cannot be judged."""
        for point in np.flatnonzero(where)[:1]:
            place = self._batch.place(int(point))
            raise NotApplicableError(f"{self._judge} cannot judge the load{place}: {reason}")


class ReducedCycle(Cycle):
    """A cycle whose reductions are answered by `reducer`, for the criterion called `judge`."""

    def __init__(self, reducer: Reducer, judge: str) -> None:
        self._batch, self._reducer, self._judge = reducer.batch, reducer, judge
