from typing import Any

import numpy as np

import multiax as mx

from .._shared import Floats
from ._deviator import (
    NEGLIGIBLE,
    deviators,
    has_constant_deviator,
    hydrostatic,
    leading_hydrostatic,
)


class Deviatoric(mx.CountingVariable):
    """The deviatoric path along each of its principal axes of variance; P if it is constant.

    It is linear in the tensor, so moving principal directions hide no cycle from it.
    """

    name = "deviatoric"
    source = "multiax"

    def signals(self, history: mx.History, constants: Any) -> list[Floats]:
        if has_constant_deviator(history):
            return [hydrostatic(history)]
        path = deviators(history)
        _, axes = np.linalg.eigh(np.cov(path, bias=True, aweights=history.weights))
        signals = np.einsum("ca,ct->at", axes[:, ::-1], path)
        ranges = np.ptp(signals, axis=1)
        kept = signals[ranges > NEGLIGIBLE * ranges.max()]
        return [each for signal in kept for each in _upright(signal)] + leading_hydrostatic(history)


def _upright(signal: Floats) -> list[Floats]:
    """An axis has no sign of its own. This one, or else both, is the same in every frame."""
    lean = (signal.max() + signal.min() - 2 * signal.mean()) / np.ptp(signal)
    return [signal, -signal] if abs(lean) < 1e-6 else [np.sign(lean) * signal]
