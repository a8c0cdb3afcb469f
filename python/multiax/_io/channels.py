"""Reads load channels."""

import contextlib
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import MultiaxError, suggest
from .._numbers import finite_array
from .._optional import optional
from .._superposition import Channels
from .columns import claim, is_time, pick_time
from .history import read_with_time
from .layout import Expected, read_table
from .spelling import looks_numeric, stress_unit
from .text import PathLike, as_path, file_errors

_RPC_SUFFIXES = (".rsp", ".rpc", ".drv", ".tim")
_UNIT = re.compile(
    r"-|m?s|[Ss]e[ck](?:s|[ou]nde?[ns]?)?|(?:[kM]|da)?N(?:[ .·*-]?mm?)?|[mµc]?m|g|m/s\S*|deg|rad"
    r"|m?V|%|°C?|Hz|rpm|(?:(?:in|ft)[ .*-])?(?:lb[fs]?|kips?)(?:[ .*-](?:in|ft))?"
)


def read_channels(path: PathLike, names: Sequence[str] | None = None, **options: Any) -> Channels:
    """The channels of a table with a header, or of an RPC-III file: all, or those named, in order.

    The options are `sheet`, `encoding` and `decimal`, as for `read_history`.
    """
    path = as_path(path)
    wanted = [names] if isinstance(names, str) else names
    if path.suffix.lower() in _RPC_SUFFIXES:
        return _read_rpc(path, wanted)

    def knows(name: str) -> bool:
        is_word = name and not (
            looks_numeric(name)
            or re.search("[,;]", name)
            or name.lower().strip("+-") in ("nan", "inf")
        )
        return name in (wanted or ()) or bool(
            is_word and not (_UNIT.fullmatch(name) or stress_unit(name))
        )

    table = read_table(
        path, Expected(knows, "Give each channel a name in a header row."), **options
    )
    found: dict[str, int] = {}
    times = []
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        if is_time(name, unit) and name not in (wanted or ()):
            times.append(column)
        elif name:
            claim(table, found, name, column)
    time_column = pick_time(table, times)
    columns = [found[name] for name in _select(path, list(found), wanted)]
    values, time = read_with_time(table, columns, time_column)
    labels = tuple(table.names[i] for i in columns)
    return Channels(values, labels, tuple(table.units[i] for i in columns), time)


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
