"""The contract of a fatigue criterion."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.cancel import stop_if_cancelled
from .._base.contract import ContractError, checked_shape
from .._base.numbers import Floats
from .._materials.material import STRENGTHS
from .._planes.cycle import Cycle, ReducedCycle
from .._planes.planes import Planes
from .._planes.reductions import Reducer
from .plugin import CalibratedPlugin, running


class Criterion(CalibratedPlugin, ABC):
    """The general form: any formula of a cycle that gives 1 at the fatigue strength."""

    kind = "criterion"

    general_loads: bool = True
    """False for a criterion that refuses all but special loads, such as single harmonics."""
    calibrated_on: tuple[str, ...] | None = None
    """The strengths whose own test gives a usage of 1; by default all that it requires."""

    @abstractmethod
    def evaluate(self, cycle: Cycle, constants: Any) -> ArrayLike:
        """The usage at each point, of shape (points,). Infinity means outside the domain."""


class PlaneCriterion(Criterion):
    """The usage is the largest value of an indicator over all planes."""

    @abstractmethod
    def indicator(self, plane: Planes, constants: Any) -> ArrayLike:
        """The usage on each plane, of shape (planes, points)."""

    def evaluate(self, cycle: Cycle, constants: Any) -> ArrayLike:
        return cycle.maximum(lambda plane: self.indicator(plane, constants))


class ShearPlaneCriterion(Criterion):
    """The usage is an indicator's value on the plane of largest shear amplitude."""

    @abstractmethod
    def indicator(self, plane: Planes, constants: Any) -> ArrayLike:
        """The usage on each plane, of shape (planes, points)."""

    def evaluate(self, cycle: Cycle, constants: Any) -> ArrayLike:
        return cycle.at_maximum(
            lambda plane: plane.shear_amplitude, lambda plane: self.indicator(plane, constants)
        )


def calibration_strengths(criterion: Criterion) -> tuple[str, ...]:
    if criterion.calibrated_on is not None:
        return tuple(criterion.calibrated_on)
    return tuple(name for name in criterion.requires if name in STRENGTHS)


def raw_usage(criterion: Criterion, reducer: Reducer, constants: Any) -> Floats:
    """The criterion's result, of the right shape but perhaps NaN."""
    stop_if_cancelled()
    with running(criterion):
        result = criterion.evaluate(ReducedCycle(reducer, str(criterion)), constants)
        return np.array(checked_shape(result, (len(reducer.batch),), "(points,)"))


def usage(criterion: Criterion, reducer: Reducer, constants: Any) -> Floats:
    values = raw_usage(criterion, reducer, constants)
    for point in np.flatnonzero(np.isnan(values))[:1]:
        with running(criterion):
            raise ContractError(f"returned NaN{reducer.batch.place(int(point))}")
    return values
