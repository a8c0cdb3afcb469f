"""The covariance of a repeating history that is linear between its samples."""

import numpy as np

from .._base.numbers import Floats


def path_covariance(path: Floats, time: Floats | None = None) -> Floats:
    """(..., n, n) of (..., steps, n). Finer sampling leaves it as it is.

    The step back to the first sample takes as long as those that fill most of the time.
    """
    steps = path.shape[-2]
    spans = np.ones(steps)
    if time is not None and steps > 1:
        spans = np.diff(time)
        spans = np.append(spans, np.average(spans, weights=spans))
    spans /= spans.sum()
    weights = (spans + np.roll(spans, 1)) / 2
    centred = path - path[..., :1, :]
    centred -= (weights @ centred)[..., None, :]
    # The ends of a straight step lie further out than its middle.
    strides = np.roll(path, -1, axis=-2) - path
    of_samples = (centred.swapaxes(-1, -2) * weights) @ centred
    return np.asarray(of_samples - (strides.swapaxes(-1, -2) * (spans / 6)) @ strides)
