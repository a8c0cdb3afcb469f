"""Reads solver files into a model."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .._base.errors import MultiaxError
from .._base.numbers import Floats, finite
from .._io.columns import parse_order
from .._io.text import PathLike, as_path, file_errors
from .abaqus import read_abaqus_report, read_stress_table
from .formats import FORMATS
from .meshes import Choice, read_mesh_steps
from .model import Model, Points

_MOST_BYTES_IN_MEMORY = 1 << 28


def read_model(
    path: PathLike | Sequence[PathLike],
    *,
    field: str | None = None,
    location: Literal["node", "element"] | None = None,
    order: str | Sequence[str] | None = None,
    scale: float = 1.0,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Model:
    """The stress in a solver's result file, or in several whose steps follow one another.

    `field` names the stress array where there are several, and `location` chooses between nodal
    and element values; nodal ones are preferred. `order` gives the components of an array where
    neither their names nor the format does. `scale` multiplies the stress, to change its unit.
    `sheet` and `decimal` are for tables, as in `read_history`.
    """
    paths = [as_path(each) for each in (path if isinstance(path, list | tuple) else [path])]
    if not paths:
        raise MultiaxError("the list of model files is empty")
    if location not in (None, "node", "element"):
        raise MultiaxError(f"location must be 'node' or 'element', not {location!r}")
    if finite(scale, "scale") == 0:
        raise MultiaxError("scale cannot be 0")
    choice = Choice(field, location, None if order is None else parse_order(order))

    first: Points | None = None
    steps, missing = 0, np.zeros(1, bool)
    # A long transient result goes through a file, so that only one step is ever in memory.
    with tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as store:
        for each in paths:
            for points, stress in _steps(each, choice, sheet, decimal):
                first = first or points
                if not _same_points(first, points):
                    raise MultiaxError(
                        f"step {steps + 1}, in {each}, is not on the same points as step 1"
                    )
                steps, missing = steps + 1, missing | np.isnan(stress).any(axis=1)
                with file_errors(Path(tempfile.gettempdir()), "keep the model's stress in"):
                    store.write(np.ascontiguousarray(stress * scale, float).data)
        if first is None or missing.all():
            raise MultiaxError(f"{paths[0]} has no stress at any point")
        by_step = _load(store, (steps, len(missing), 6))
    stress = by_step.swapaxes(0, 1)
    return Model(**vars(first), stress=masked(stress, missing) if missing.any() else stress)


def masked(stress: Floats, points: Any) -> Floats:
    """The (points, ...) array with more points masked, at no cost in memory."""
    mask = np.broadcast_to(points.reshape(-1, *[1] * (stress.ndim - 1)), stress.shape)
    return np.ma.MaskedArray(np.ma.getdata(stress), mask)


def _steps(
    path: Path, choice: Choice, sheet: str | None, decimal: str | None
) -> Iterator[tuple[Points, Floats]]:
    suffix = path.suffix.lower()
    with file_errors(path):
        if not path.stat().st_size:
            raise MultiaxError(f"{path} is empty")
    if suffix == ".rpt":
        return read_abaqus_report(path)
    if suffix in (".csv", ".txt", ".xlsx"):
        return read_stress_table(path, sheet, decimal)
    if suffix in FORMATS:
        return read_mesh_steps(FORMATS[suffix](path), choice)
    raise MultiaxError(f"{path}: a model must be one of {', '.join([*FORMATS, '.csv', '.rpt'])}")


def _same_points(a: Points, b: Points) -> bool:
    return a.labels.keys() == b.labels.keys() and all(
        np.array_equal(a.labels[name], b.labels[name]) for name in a.labels
    )


def _load(store: Any, shape: tuple[int, ...]) -> Floats:
    if store.tell() > _MOST_BYTES_IN_MEMORY:
        store.flush()
        return np.memmap(store, float, "r+", shape=shape)
    array = np.empty(shape)
    store.seek(0)
    store.readinto(array.data)
    return array
