"""Summaries of a signal's rainflow cycles."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from ..._base.door import Brief
from ..._base.errors import MultiaxError
from ..._base.numbers import Floats, finite_array, is_number, positive, whole
from ..._loads.duty_cycle import DutyCycle, signals_of
from .rainflow import rainflow

_MOST_BINS = 1024


@dataclass(frozen=True, eq=False, repr=False)
class RainflowMatrix(Brief):
    counts: Floats
    """(ranges, means): cycles, with halves as 0.5."""
    range_edges: Floats
    mean_edges: Floats


def rainflow_matrix(
    signal: ArrayLike | DutyCycle, bins: int = 32, residue: Literal["half", "repeat"] = "half"
) -> RainflowMatrix:
    """The cycles of `rainflow`, in equal bins of range from 0, and of mean over its span.

    Those of a duty cycle of signals are the cycles of one pass, as if it were written out.
    """
    (ranges, means, counts), bins = counted(signal, residue), whole(bins, "bins")
    if bins > _MOST_BINS:
        raise MultiaxError(f"bins is at most {_MOST_BINS}, not {bins}")
    signals = [each for each, _, _ in _runs(signal)] if len(counts) else [np.arange(2.0)]
    least, largest = min(map(np.min, signals)), max(map(np.max, signals))
    spans = [(0, largest - least), (least, largest)]
    return RainflowMatrix(*np.histogram2d(ranges, means, bins, spans, weights=counts))


def equivalent_range(
    signal: ArrayLike | DutyCycle,
    slope: float,
    cycles: float,
    residue: Literal["half", "repeat"] = "half",
) -> float:
    """The damage-equivalent load: the range of which `cycles` do the signal's Miner sum.

    That is on one slope with no fatigue limit, and with no effect of the mean. For a duty cycle of
    signals, it is the sum of one pass.
    """
    (ranges, _, counts), slope = counted(signal, residue), positive(slope, "slope")
    largest = ranges.max(initial=0) or 1
    share = (counts * (ranges / largest) ** slope).sum()
    return float(largest * (share / positive(cycles, "cycles")) ** (1 / slope))


def counted(signal: Any, residue: Literal["half", "repeat"]) -> Floats:
    """(3, cycles): the ranges, the means and the counts."""
    found = [np.zeros((3, 0))]
    for own, weight, passes in _runs(signal):
        # An event that repeats closes its own cycles. Only a pass has a start and an end.
        for closing, times in ((residue, passes), ("repeat", weight - passes)):
            if times > 1e-12:
                cycles = rainflow(own, cast(Any, closing))
                found.append(np.array([cycles["range"], cycles["mean"], times * cycles["count"]]))
    return np.concatenate(found, axis=1)


def _runs(signal: Any) -> list[tuple[Floats, float, float]]:
    is_listed = isinstance(signal, list | tuple) and signal and isinstance(signal[0], list | tuple)
    if isinstance(signal, Mapping) or (is_listed and not is_number(signal[0][0])):
        signal = DutyCycle(signal)
    if isinstance(signal, DutyCycle):
        return list(signals_of(signal))
    return [(finite_array(signal, "signal"), 1.0, 1.0)]
