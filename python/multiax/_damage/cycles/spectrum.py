"""Summaries of a signal's rainflow cycles."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base.door import Brief
from ..._base.errors import MultiaxError
from ..._base.numbers import Floats, positive, whole
from .rainflow import rainflow

_MOST_BINS = 1024


@dataclass(frozen=True, eq=False, repr=False)
class RainflowMatrix(Brief):
    counts: Floats
    """(ranges, means): cycles, with halves as 0.5."""
    range_edges: Floats
    mean_edges: Floats


def rainflow_matrix(
    signal: ArrayLike, bins: int = 32, residue: Literal["half", "repeat"] = "half"
) -> RainflowMatrix:
    """The cycles of `rainflow`, in equal bins of range from 0, and of mean over its span."""
    cycles, bins = rainflow(signal, residue), whole(bins, "bins")
    if bins > _MOST_BINS:
        raise MultiaxError(f"bins is at most {_MOST_BINS}, not {bins}")
    values = np.asarray(signal, float) if len(cycles) else np.arange(2.0)
    spans = [(0, np.ptp(values)), (values.min(), values.max())]
    return RainflowMatrix(
        *np.histogram2d(cycles["range"], cycles["mean"], bins, spans, weights=cycles["count"])
    )


def equivalent_range(
    signal: ArrayLike, slope: float, cycles: float, residue: Literal["half", "repeat"] = "half"
) -> float:
    """The damage-equivalent load: the range of which `cycles` do the signal's Miner sum.

    That is on one slope with no fatigue limit, and with no effect of the mean.
    """
    counted, slope = rainflow(signal, residue), positive(slope, "slope")
    largest = counted["range"].max(initial=0) or 1
    share = (counted["count"] * (counted["range"] / largest) ** slope).sum()
    return float(largest * (share / positive(cycles, "cycles")) ** (1 / slope))
