"""Reads the stress history of one point."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import MultiaxError
from .._history import History
from .._numbers import Floats, first_true
from .._stress import COMPONENTS
from .columns import (
    claim,
    common_unit,
    component_of,
    is_time,
    looks_like_stress,
    parse_order,
    pick_time,
    split_names,
    squeezed,
)
from .layout import Expected, read_table
from .table import Table
from .text import PathLike, as_path, file_errors

_ADVICE = (
    "Name the columns, as in sxx, syy, szz, sxy, syz, sxz, or state their order, which differs "
    "between solvers: order='xx,yy,zz,xy,yz,xz' (--order)"
)


def read_history(
    path: PathLike,
    *,
    order: str | Sequence[str] | None = None,
    ignore: str | Iterable[str] = (),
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
        lambda name: bool(component_of(name)) or is_time(name) or looks_like_stress(name),
        _ADVICE,
        headings,
    )
    table = read_table(path, expected, sheet=sheet, encoding=encoding, decimal=decimal)
    found = _identify(table, [ignore] if isinstance(ignore, str) else split_names(ignore))
    if headings and table.headings != headings:
        _check_agreement(table, found, headings)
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


def read_with_time(
    table: Table, columns: list[int], time_column: int | None
) -> tuple[Floats, Floats | None]:
    """The columns' numbers, and the times if there are any, which must increase."""
    if time_column is None:
        values = table.numbers(columns)
        table.refuse_labelled_rows()
        return values, None
    if re.search(r"\d:\d\d|\d-\d\d-\d|\d\.\d\d\.\d{4}", str(table.first_cell(time_column))):
        values, time = table.numbers(columns), _clock_times(table, time_column)
    else:
        both = table.numbers([*columns, time_column])
        values, time = both[:, :-1], both[:, -1].copy()
    if (stalled := np.diff(time) <= 0).any():
        (row,) = first_true(stalled)
        raise table.error(
            row + 1,
            time_column,
            f"time must increase, but goes from {time[row]:.12g} to {time[row + 1]:.12g}",
        )
    return values, time


def load_array(path: Path) -> Any:
    """An .npy array, mapped rather than read."""
    with file_errors(path):
        try:
            return np.lib.format.open_memmap(path, mode="r")
        except OSError:
            raise
        except Exception as error:  # its header is parsed as Python, which can fail in many ways
            raise MultiaxError(f"{path} is not a whole .npy array of numbers: {error}") from None


def _identify(table: Table, ignore: list[str]) -> dict[str, int]:
    ignored = {squeezed(name) for name in ignore}
    found: dict[str, int] = {}
    times = []
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        if name and ignored & {squeezed(name), squeezed(table.headings[column])}:
            continue
        if component := component_of(name) or component_of(table.headings[column]):
            claim(table, found, component, column)
        elif is_time(name, unit):
            times.append(column)
        elif looks_like_stress(name, unit):
            raise table.error(
                None,
                column,
                "it looks like a stress, but names no component such as sxx, S12 or tau_xy. "
                f"Rename it, or leave it out with ignore=[{name!r}] (--ignore)",
            )
    if not found:
        raise MultiaxError(f"{table.label} has no stress among {table.headings}. {_ADVICE}")
    time = pick_time(table, times)
    return found if time is None else {"time": time} | found


def _check_agreement(table: Table, found: dict[str, int], order: list[str]) -> None:
    for name, column in found.items():
        if name != "time" and order[column : column + 1] != [name]:
            raise table.error(None, column, "the header disagrees with the stated order")


def _clock_times(table: Table, column: int) -> Floats:
    """Seconds since the first of some ISO dates or times of day."""
    moments = []
    for row, word in enumerate(table.words(column)):
        try:
            moments.append(_parse_moment(word.replace(",", ".")))
        except (ValueError, OverflowError):
            cause = f"{word!r} is no number, date or time of day; skip it with ignore= (--ignore)"
            raise table.error(row, column, cause) from None
    return np.array([(moment - moments[0]).total_seconds() for moment in moments])


def _parse_moment(word: str) -> datetime:
    word = re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", word)
    if re.fullmatch(r"\d\d?:\d\d\.\d+", word):  # a spreadsheet's minutes and seconds
        word = "00:" + "0" * (word[1] == ":") + word
    if "-" not in word[:5]:
        word = "2000-01-01T" + "0" * (word[1:2] == ":") + word
    moment = datetime.fromisoformat(word)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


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
