"""The contract of a reader of channels, and what is made of its records."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from .._base.errors import MultiaxError, PluginError
from .._base.numbers import Floats
from .._base.spelling import is_time
from .._loads.superposition import Channels
from .._plugins.reader import Reader
from .readers import running_reader
from .text import file_errors

_MOST_NAMES = 6
_SAME_INSTANT = 0.01  # of the interval between samples


class ChannelReader(Reader):
    """Reads a rig's or a logger's records."""

    kind: ClassVar[str] = "channel reader"

    def read(self, path: Path, names: Collection[str]) -> Iterable[Channels]:
        """The file's channels, in as many groups as it has clocks. NaN marks a lost sample.

        If there are `names`, only those are needed. The rest may then be given as `left_out`.
        """
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Record:
    """One channel."""

    name: str
    unit: str
    values: Floats
    time: Floats | None
    time_unit: str

    def shares_clock(self, other: "Record") -> bool:
        if len(self.values) != len(other.values):
            return False
        if self.time is None or other.time is None or self.time is other.time:
            return True
        slack = _SAME_INSTANT * np.ptp(self.time) / len(self.time)
        return bool(np.abs(self.time - other.time).max() <= slack)

    def clock(self) -> str:
        span = (
            ""
            if self.time is None
            else f" from {self.time[0]:g} to {self.time[-1]:g} {self.time_unit}"
        )
        return f"{len(self.values):,} samples{span}".strip()


def records_in(
    path: Path, reader: ChannelReader, names: Collection[str]
) -> tuple[list[Record], list[str]]:
    """With the names of the channels that the reader has passed over."""
    with file_errors(path):
        if not path.stat().st_size:
            raise MultiaxError(f"{path} is empty")
    records, others = list[Record](), list[str]()
    with running_reader(reader, path):
        for group in reader.read(path, tuple(names)):
            values = np.asarray(getattr(group, "values", ()), float)
            if not isinstance(group, Channels) or values.shape[1:] != (len(group.names),):
                raise PluginError(
                    f"{reader} must give Channels, with a column of values for each name"
                )
            time = None if group.time is None else np.asarray(group.time, float)
            if time is not None and time.shape != values.shape[:1]:
                raise MultiaxError(
                    f"{path} has {time.size:,} times for the {len(values):,} samples of "
                    f"{group.names[0]!r}"
                )
            columns = zip(group.names, group.units, values.T, strict=True)
            records += [Record(*column, time, group.time_unit) for column in columns if len(values)]
            others += group.left_out
    return _with_time_channels(records, names), others


def _with_time_channels(records: list[Record], wanted: Collection[str]) -> list[Record]:
    """A channel such as "Time" is no load, but the clock of those after it that have none."""
    clocks = [r for r in records if r.name not in wanted and _is_clock(r)]
    loads = []
    for number, record in enumerate(records):
        fitting = [clock for clock in clocks if len(clock.values) == len(record.values)]
        before = [clock for clock in fitting if records.index(clock) < number] or fitting[:1]
        if record.time is None and before:
            record = replace(record, time=before[-1].values, time_unit=before[-1].unit)
        if records[number] not in clocks:
            loads.append(record)
    return loads


def _is_clock(record: Record) -> bool:
    """A capital T with no unit may be a torque."""
    name = record.name.rpartition("/")[2]
    is_named = is_time(name, record.unit) or name == "tout"  # Simulink's
    return record.time is None and is_named and (name, record.unit) != ("T", "")


def joined(path: Path, records: Sequence[Record], others: Sequence[str] = ()) -> Channels:
    """The channels of a load must be sampled together."""
    first = next((record for record in records if record.time is not None), records[0])
    if not all(record.shares_clock(first) for record in records):
        groups: dict[str, list[str]] = {}
        for record in records:
            groups.setdefault(record.clock(), []).append(record.name)
        listed = "; ".join(
            f"{', '.join(names[:_MOST_NAMES])}{', …' * (len(names) > _MOST_NAMES)}: {clock}"
            for clock, names in groups.items()
        )
        raise MultiaxError(
            f"{path} has channels that are not sampled at the same times ({listed}). Choose those "
            "of one clock by their names, or resample them"
        )
    for record in records:
        if (is_lost := ~np.isfinite(record.values)).any():
            raise MultiaxError(
                f"{path}, channel {record.name!r}: sample {is_lost.argmax() + 1:,} is NaN, "
                "infinite or marked as invalid"
            )
    if first.time is not None and (is_stalled := ~(np.diff(first.time) > 0)).any():
        row = int(is_stalled.argmax())
        raise MultiaxError(
            f"{path}, sample {row + 2:,}: time must increase, but goes from "
            f"{first.time[row]:.12g} to {first.time[row + 1]:.12g}"
        )
    names, units = (tuple(getattr(record, key) for record in records) for key in ("name", "unit"))
    values = np.column_stack([record.values for record in records])
    return Channels(values, names, units, first.time, first.time_unit, tuple(others))
