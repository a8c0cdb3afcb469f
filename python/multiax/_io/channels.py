"""Reads load channels."""

import contextlib
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest, warn
from .._base.numbers import finite_array
from .._base.optional import optional
from .._loads.superposition import Channels
from .columns import claim, doubt_unread, is_bare_t, kept_columns, pick_time
from .header import Expected
from .history import load_array
from .reader import read_table
from .spelling import UNCALCULATED, is_time, is_unit, looks_like_clock, looks_numeric
from .table import Table
from .text import PathLike, as_path, file_errors
from .times import read_with_time

_RPC_SUFFIXES = (".rsp", ".rpc", ".drv", ".tim")
_ADVICE = "Give each channel a name in a header row."


def read_channels(
    path: PathLike,
    names: Sequence[str] | None = None,
    *,
    ignore: str | Iterable[str] | None = (),
    **options: Any,
) -> Channels:
    """The channels of a table, an RPC-III file or an .npy array: all, or those named, in order.

    An array's channels are named "1", "2" and so on. For tables, `ignore` and the options `sheet`,
    `encoding` and `decimal` are as for `read_history`.
    """
    path = as_path(path)
    wanted = [names] if isinstance(names, str) else names
    if path.suffix.lower() in (*_RPC_SUFFIXES, ".npy"):
        if ignore:
            raise MultiaxError(f"{path} is no table: choose its channels with names=, not ignore=")
        return (_read_array if path.suffix.lower() == ".npy" else _read_rpc)(path, wanted)
    expected = Expected(_is_word, _ADVICE, free_names=True)
    if wanted:
        expected = Expected(
            lambda name: name in wanted or is_time(name),
            _ADVICE,
            suffices=lambda known: any(name in wanted for name in known),
            suspects=_is_word,
        )
    table = read_table(path, expected, **options)
    found, time_column = _identify(table, kept_columns(table, ignore), wanted or ())
    columns = [found[name] for name in _select(path, list(found), wanted)]
    values, time = read_with_time(table, columns, time_column)
    labels = tuple(table.names[i] for i in columns)
    return Channels(values, labels, tuple(table.units[i] for i in columns), time)


def _is_word(name: str) -> bool:
    is_value = all(map(looks_numeric, name.replace("|", " ").split())) or looks_like_clock(name)
    return any(map(str.isalnum, name)) and not (
        is_value
        or re.search("[,;]", name)
        or name.lower().strip("+-") in ("nan", "inf", "na", "n/a")
        or name == UNCALCULATED
        or is_unit(name)
    )


def _identify(
    table: Table, kept: list[int], wanted: Sequence[str]
) -> tuple[dict[str, int], int | None]:
    """The channels' columns by name, and the time's."""
    unwanted = [column for column in kept if table.names[column] not in wanted]
    times = [column for column in unwanted if is_time(table.names[column], table.units[column])]
    in_seconds = table.units[0] in ("s", "ms", "sec") and "_" not in table.headings[0]  # not F_s
    is_axis = in_seconds or table.names[0] == "X_Value"  # LabVIEW's
    if not times and 0 in unwanted and is_axis:
        times = [0]
    time = pick_time(table, times)
    found: dict[str, int] = {}
    for column in kept:
        name = table.names[column]
        if column == time:
            if is_bare_t(table, column) and column and not wanted:
                warn(f"{table.label}: 'T' is taken as the time. If it is a load, rename it")
        elif not name:
            if not wanted:
                doubt_unread(table, column)
        elif name == "Comment" and not any(map(looks_numeric, table.first_cells(column))):
            continue  # LabVIEW adds it to every file
        elif column not in times or is_bare_t(table, column):
            claim(table, found, name, column)
    return found, time


def _read_array(path: Path, wanted: Sequence[str] | None) -> Channels:
    values = finite_array(np.array(load_array(path)), str(path))
    if values.ndim not in (1, 2) or not values.size:
        raise MultiaxError(f"{path} must have shape (steps, channels), not {values.shape}")
    values = values.reshape(len(values), -1)
    present = [str(number + 1) for number in range(values.shape[1])]
    names = tuple(_select(path, present, wanted))
    return Channels(values[:, [int(name) - 1 for name in names]], names, ("",) * len(names))


def _select(path: Path, present: list[str], wanted: Sequence[str] | None) -> Sequence[str]:
    for name in wanted or ():
        if present.count(name) != 1:
            raise MultiaxError(
                f"{path} has {present.count(name)} channels named {name!r}. "
                f"{suggest(name, present)}"
            )
    if not present:
        raise MultiaxError(f"{path} has no channel")
    return wanted or present


def _read_rpc(path: Path, wanted: Sequence[str] | None) -> Channels:
    rpc3 = optional("rpc3", "fe", f"reading {path.name}")
    with file_errors(path):
        size = path.stat().st_size
    try:
        with contextlib.redirect_stderr(io.StringIO()):  # its progress bar cannot be switched off
            channels, header = rpc3.read(str(path))
        width = 4 if header.get("DATA_TYPE") == "FLOATING_POINT" else 2
        if size < 512 * header["NUM_HEADER_BLOCKS"] + width * sum(len(c.data) for c in channels):
            raise ValueError("it is shorter than its header says")
        present = [channel.name for channel in channels]
    except Exception as error:  # the reader's errors are of many types
        raise MultiaxError(f"{path} is truncated, damaged or not RPC-III: {error}") from None
    if wanted:
        channels = [channels[present.index(name)] for name in _select(path, present, wanted)]
    values = finite_array(np.column_stack([channel.data for channel in channels]), str(path))
    names, units = zip(*((channel.name, channel.unit) for channel in channels), strict=True)
    return Channels(values, names, units, np.arange(len(values)) * channels[0].dt)
