from typing import Any

import numpy as np

import multiax as mx

from .._shared import Floats
from ._deviator import (
    NEGLIGIBLE,
    deviators,
    has_constant_deviator,
    hydrostatic,
)

_DEVIATORS = deviators(np.eye(6))


class Deviatoric(mx.CountingVariable):
    """The deviatoric path along each of its principal axes of variance, and P where that adds news.

    It is linear in the tensor, so moving principal directions hide no cycle from it.
    """

    name = "deviatoric"
    source = "multiax"
    loses_no_cycle = True

    def signals(self, history: mx.History, constants: Any) -> list[Floats]:
        pressure = hydrostatic(history)
        if has_constant_deviator(history):
            return [pressure]
        covariance = history.covariance
        variances, axes = np.linalg.eigh(_DEVIATORS @ covariance @ _DEVIATORS.T)
        weights = axes.T[::-1] @ _DEVIATORS
        signals = weights @ np.asarray(history).T
        ranges = np.ptp(signals, axis=1)
        floor = NEGLIGIBLE * max(ranges.max(), np.ptp(pressure))
        kept = ranges > floor
        # In plane stress P follows from the deviator.
        shares = weights[kept] @ covariance[:, :3].mean(axis=1) / variances[::-1][kept]
        adds_news = np.ptp(pressure - shares @ signals[kept]) > floor
        return [*signals[kept], *[pressure] * bool(adds_news)]
