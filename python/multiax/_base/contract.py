"""Checks on what a plugin returns."""

from typing import Any

import numpy as np

from .errors import PluginError


class ContractError(PluginError):
    """Raised where the plugin's name is not known; `running` puts it in front."""


def checked_shape(result: object, shape: tuple[int, ...], axes: str) -> Any:
    """A plugin's result as an array of floats, which must have this shape."""
    array = np.asarray(result)
    if array.dtype.kind not in "iuf":
        found = repr(result) if array.ndim == 0 else f"{array.dtype} values"
        raise ContractError(f"returned {found} where real numbers over {axes} were expected")
    if array.shape != shape:
        raise ContractError(f"returned the wrong shape: {array.shape} where {axes} is {shape}")
    if np.ma.isMaskedArray(result):
        return np.where(np.ma.getmaskarray(result), np.nan, array)
    return array.astype(float, copy=False)
