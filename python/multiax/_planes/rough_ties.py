"""A quick answer to a criterion that judges the planes on which a selector peaks."""

import numpy as np

from .. import _core
from .._base.numbers import Floats
from .plane_set import FINE_SLACK, PlaneSet
from .planes import Formula, apply
from .reductions import OnCoarsePlanes, StandardPlanes
from .sphere import climb, separate_peaks

_PEAKS, _PEAKS_APART = 4, np.radians(40)
_RADII = np.radians([8, 5, 3, 1.5])
_SHORTFALL = 1e-3  # of a peak that has been climbed so roughly


class OnCoarsePlanesWithTies(OnCoarsePlanes):
    """It climbs a few of the selector's peaks, since the formula can differ much between ties."""

    def __init__(self, planes: StandardPlanes, tie: float) -> None:
        super().__init__(planes)
        self._coarse, self._tie = planes, tie

    def at_maximum(self, selector: Formula, formula: Formula) -> Floats:
        def values_of(function: Formula, normals: Floats) -> Floats:
            return apply(
                function, PlaneSet(self.batch, normals.transpose(2, 0, 1), slack=FINE_SLACK)
            )

        heights = self._coarse.coarse.apply(selector)
        starts = separate_peaks(_core.COARSE_NORMALS, heights, _PEAKS, _PEAKS_APART)
        normals, heights = climb(lambda trials: values_of(selector, trials), starts, _RADII)
        tops = heights.max(axis=1, keepdims=True)
        is_tied = heights >= tops - (self._tie + _SHORTFALL) * np.abs(tops)
        values = np.where(is_tied, values_of(formula, normals), -np.inf)
        worst = np.arange(len(values)), values.argmax(axis=1)
        self.chosen.append(normals[worst])
        return np.asarray(values[worst])
