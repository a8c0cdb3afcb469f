"""Reads the stress history of one point."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import MultiaxError
from .._base.numbers import Floats
from .._loads.history import History
from .._loads.stress import COMPONENTS
from .columns import (
    claim,
    common_unit,
    component_of,
    doubt_unread,
    is_plainly_no_stress,
    kept_columns,
    looks_like_component,
    looks_like_stress,
    parse_order,
    pick_time,
)
from .header import Expected
from .reader import read_table
from .spelling import is_time
from .table import Table
from .text import PathLike, as_path, file_errors
from .times import read_with_time

_DISAGREEMENT = "the header disagrees with the stated order"
_ADVICE = (
    "Name the columns, as in sxx, syy, szz, sxy, syz, sxz, or state their order, which differs "
    "between solvers: order='xx,yy,zz,xy,yz,xz' (--order)"
)


def read_history(
    path: PathLike,
    *,
    order: str | Sequence[str] | None = None,
    ignore: str | Iterable[str] | None = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> History:
    """The (steps, 6) history in a text table, an .xlsx workbook or an .npy array.

    Columns go by name, and absent components are zero. `order` names the columns of a file with no
    header; it may include "time", and "-" for a column to skip. `ignore` lists columns not to read.
    """
    path = as_path(path)
    headings = None if order is None else parse_order(order, others=("time", "-"))
    if path.suffix.lower() == ".npy":
        return _from_array(path, headings)
    expected = Expected(
        lambda name: bool(component_of(name)) or is_time(name),
        _ADVICE,
        suffices=lambda names: any(map(component_of, names)),
        suspects=lambda name: is_time(name) or looks_like_stress(name),
        headings=headings,
    )
    table = read_table(path, expected, sheet=sheet, encoding=encoding, decimal=decimal)
    found = _identify(table, kept_columns(table, ignore), headings)
    components = {name: found[name] for name in COMPONENTS if name in found}
    unit = common_unit(table, components.values())
    values, time = read_with_time(table, list(components.values()), found.get("time"))
    stress = values
    if len(components) < 6:
        stress = np.zeros((len(values), 6))
        stress[:, [COMPONENTS.index(name) for name in components]] = values
    history = _named(path, stress, time)
    history.columns = {name: table.headings[column] for name, column in found.items()}
    history.unit = unit
    return history


def load_array(path: Path) -> Any:
    """An .npy array, mapped rather than read."""
    with file_errors(path):
        try:
            return np.lib.format.open_memmap(path, mode="r")
        except OSError:
            raise
        except Exception as error:  # its header is parsed as Python, which can fail in many ways
            raise MultiaxError(f"{path} is not a whole .npy array of numbers: {error}") from None


def _identify(table: Table, kept: list[int], order: list[str] | None) -> dict[str, int]:
    # An order for all columns also names those that the header leaves unclear.
    stated = order if order and len(order) == len(table.names) else [""] * len(table.names)
    has_components = any(map(component_of, table.names))
    found: dict[str, int] = {}
    times, unread = [], []
    for column in kept:
        name, unit = table.names[column], table.units[column]
        is_other = is_time(name, unit) or is_plainly_no_stress(name, unit)
        if component := component_of(name) or component_of(table.headings[column]):
            if order and order[column : column + 1] != [component]:
                raise table.error(None, column, _DISAGREEMENT)
            claim(table, found, component, column)
        elif stated[column] in COMPONENTS and is_other and not has_components:
            raise table.error(None, column, _DISAGREEMENT)
        elif is_time(name, unit) or stated[column] == "time":
            times.append(column)
        elif stated[column] == "-":
            continue
        elif stated[column] and not is_other:
            claim(table, found, stated[column], column)
        elif looks_like_stress(name, unit):
            raise _unclear_stress(table, column)
        elif stated[column] or not is_other or looks_like_component(name, unit):
            unread.append(column)
    for column in unread if len(found) < len(COMPONENTS) else ():
        if looks_like_component(table.names[column], table.units[column]):
            raise _unclear_stress(table, column)
        if found:
            doubt_unread(table, column)
    if not found:
        raise MultiaxError(f"{table.label} has no stress among {table.headings}. {_ADVICE}")
    time = pick_time(table, times)
    return found if time is None else {"time": time} | found


def _unclear_stress(table: Table, column: int) -> MultiaxError:
    return table.error(
        None,
        column,
        "it looks like a stress, but names no component such as sxx, S12 or tau_xy. "
        f"Rename it, or leave it out with ignore=[{table.names[column]!r}] (--ignore)",
    )


def _from_array(path: Path, order: list[str] | None) -> History:
    array = np.array(load_array(path))
    if order is None:
        return _named(path, array, None)
    if array.ndim != 2 or array.shape[1] != len(order):
        raise MultiaxError(f"{path} has shape {array.shape}, but order names {len(order)} columns")
    columns = dict(zip(order, array.T, strict=True))
    stress = np.stack([columns.get(name, np.zeros(len(array))) for name in COMPONENTS], axis=1)
    return _named(path, stress, columns.get("time"))


def _named(path: Path, stress: Floats, time: Floats | None) -> History:
    try:
        return History(stress, time)
    except MultiaxError as error:
        raise MultiaxError(f"{path}: {error}") from None
