"""Events with their repeats."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import Any, cast

import numpy as np

from .._base.errors import MultiaxError
from .._base.numbers import Floats, Ints, finite, finite_array, is_number, positive
from .history import History, time_of
from .mixing import SharedChannels
from .schedule import Run, Schedule
from .stress import Chunk, Field, HasField, MixedChunk
from .superposition import Channels, SuperposedField

BETWEEN = "between events"

_POINTS_AT_ONCE = 1 << 15
# Limits on duty cycles within duty cycles, whose size can double with each level.
_MOST_LEVELS, _MOST_NESTED_EVENTS, _MOST_NESTED_STEPS = 32, 10_000, 100_000_000
_Weights = dict[tuple[int, ...], float]  # of each run, by the histories that it joins


@dataclass(frozen=True)
class _Leaf:
    field: Field
    time: Floats | None
    unit: str | None
    is_signal: bool = False  # and no stress, though it is kept as the component xx


class DutyCycle(HasField):
    """Events, each a stress history with its number of repeats, for `damage`.

    `events` holds pairs (history, repeats), or maps names to such pairs. An event may be a duty
    cycle itself. One pass stands for `length` of `unit`, such as 2.5 hours. For `rainflow_matrix`
    and `equivalent_range`, the events may be plain signals.
    """

    def __init__(
        self,
        events: Iterable[tuple[Any, float]] | Mapping[str, tuple[Any, float]],
        *,
        length: float | None = None,
        unit: str = "",
    ) -> None:
        named = _checked_events(events)
        if not isinstance(unit, str) or (unit and length is None):
            raise MultiaxError(f"unit is a word such as 'hours', and needs length; it is {unit!r}")
        self.names, self.repeats = tuple(named), tuple(repeats for _, repeats in named.values())
        self._levels = self._checked_levels(named)
        self._leaves: list[_Leaf] = []
        self._weights: _Weights = defaultdict(float)
        self._joins: _Weights = {}  # the runs among those that go through a whole pass
        spans, owners = [], []
        for number, (name, (history, repeats)) in enumerate(named.items()):
            leaves, own = self._unfolded(name, history)
            if self._leaves and leaves[0].field.shape != self._leaves[0].field.shape:
                raise MultiaxError(
                    f"the events must be on one mesh, but {name} has points of shape "
                    f"{leaves[0].field.shape} and those before it {self._leaves[0].field.shape}"
                )
            if repeats:
                first = len(self._leaves)
                self._leaves += leaves
                owners += [number] * len(leaves)
                spans.append((repeats, tuple(range(first, len(self._leaves)))))
                for joined, weight in own.items():
                    self._weights[tuple(first + i for i in joined)] += repeats * weight
                self._weights[spans[-1][1]] -= min(repeats, 1)
        # An event that is rarer than a pass is in the join only that often.
        levels = sorted({0, *(min(repeats, 1) for repeats, _ in spans)})
        for below, level in pairwise(levels):
            present = tuple(i for repeats, span in spans if repeats >= level for i in span)
            self._weights[present] += level - below
            self._joins[present] = level - below
        self.length = length = None if length is None else positive(length, "length")
        self._joined = _JoinedField(self._leaves, self._weights, owners, self.names, length, unit)

    @property
    def _field(self) -> Field:  # type: ignore[override]
        if any(leaf.is_signal for leaf in self._leaves):
            raise MultiaxError(
                "an event of this duty cycle is a plain signal, but a stress history has the shape "
                "(steps, 6). Make one with Superposition"
            )
        return self._joined

    @staticmethod
    def _checked_levels(events: dict[str, tuple[Any, float]]) -> int:
        nested = [event for event, _ in events.values() if isinstance(event, DutyCycle)]
        levels = 1 + max((duty._levels for duty in nested), default=0)
        runs = (run for duty in nested for run in cast(Schedule, duty._joined.schedule).runs)
        for found, most, what in (
            (levels, _MOST_LEVELS, "levels"),
            (sum(len(duty._leaves) for duty in nested), _MOST_NESTED_EVENTS, "events in all"),
            (sum(len(run.rows) for run in runs), _MOST_NESTED_STEPS, "steps to count"),
        ):
            if found > most:
                raise MultiaxError(
                    f"duty cycles within duty cycles may have at most {most:,} {what}, but these "
                    f"have {found:,}. List each history once, with the product of its repeats"
                )
        return levels

    @staticmethod
    def _unfolded(name: str, history: Any) -> tuple[list[_Leaf], _Weights]:
        if isinstance(history, DutyCycle):
            if any(0 < repeats < 1 for repeats in history.repeats):
                raise MultiaxError(f"{name} is a duty cycle, whose own repeats cannot be under 1")
            return history._leaves, history._weights
        try:
            if (signal := _as_signal(history)) is not None:
                own = history.units[0] or None if isinstance(history, Channels) else None
                return [_Leaf(Field(np.outer(signal, np.eye(6)[0])), None, own, True)], {(0,): 1.0}
            field = Field.of(history)
        except MultiaxError as error:
            raise MultiaxError(f"{name}: {error}") from None
        unit = history.unit if isinstance(history, History) else field.unit
        return [_Leaf(field, time_of(history, None, field.steps), unit)], {(0,): 1.0}

    def __repr__(self) -> str:
        events = ", ".join(f"{r:g} × {n}" for n, r in zip(self.names, self.repeats, strict=True))
        return f"<DutyCycle: {events}>"


def signals_of(duty: DutyCycle) -> Iterator[tuple[Floats, float, float]]:
    """Each run's signal; how often it comes in a pass; and how often as the pass itself."""
    if duty._joined.shape:
        raise MultiaxError("the events must be signals, and not the stress at several points")
    histories = [leaf.field.chunk(leaf.field.points).stress[0] for leaf in duty._leaves]
    (loaded,) = np.nonzero(np.concatenate(histories).any(axis=0))
    if len(loaded) > 1:
        raise MultiaxError(
            "the events must be signals, but they load several components of stress. Take one of "
            "them, as in history[:, 0]"
        )
    for own, weight in duty._weights.items():
        if weight > 1e-12:
            signal = np.concatenate([histories[i][:, loaded].sum(axis=1) for i in own])
            yield signal, weight, duty._joins.get(own, 0.0)


def _as_signal(event: Any) -> Floats | None:
    if isinstance(event, Channels) and len(event.names) == 1:
        return event.values[:, 0]
    if isinstance(event, Channels) and len(event.names) != 6:
        raise MultiaxError(f"it has {len(event.names)} channels. Take one, or make a Superposition")
    is_column = np.ndim(event) == 1 if hasattr(event, "ndim") else False
    is_listed = isinstance(event, list | tuple) and all(map(is_number, event))
    is_plain = (is_column and not getattr(event.dtype, "names", None)) or is_listed
    return finite_array(event, "the signal") if is_plain and len(event) else None


def _checked_events(events: Any) -> dict[str, tuple[Any, float]]:
    if not isinstance(events, Iterable):
        raise MultiaxError(f"events must be pairs (history, repeats), not {events!r}")
    if not isinstance(events, Mapping):
        events = {f"event {number}": pair for number, pair in enumerate(events, 1)}
    checked = {}
    for name, pair in events.items():
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise MultiaxError(f"{name} must be a pair (history, repeats)")
        if (repeats := finite(pair[1], f"the repeats of {name}")) < 0:
            raise MultiaxError(f"the repeats of {name} cannot be negative, but are {repeats:g}")
        checked[str(name)] = pair[0], repeats
    if BETWEEN in checked:
        raise MultiaxError(f"no event may be called {BETWEEN!r}")
    if not any(repeats for _, repeats in checked.values()):
        raise MultiaxError("a duty cycle needs an event with repeats")
    return checked


class _JoinedField(Field):
    """All histories one after the other. Superpositions stay one, on the load cases of them all."""

    def __init__(
        self,
        leaves: Sequence[_Leaf],
        weights: _Weights,
        owners: Sequence[int],
        names: tuple[str, ...],
        length: float | None,
        unit: str,
    ) -> None:
        self._fields = fields = [leaf.field for leaf in leaves]
        if len(units := {leaf.unit for leaf in leaves} - {None}) > 1:
            raise MultiaxError(f"the events have mixed units: {', '.join(sorted(map(str, units)))}")
        self.shape, self.unit = fields[0].shape, next(iter(units), None)
        self.points = reduce(np.intersect1d, (field.points for field in fields))
        self.steps, self.largest = sum(f.steps for f in fields), max(f.largest for f in fields)
        self.time = _joined_time(leaves)
        ends = np.cumsum([0, *(field.steps for field in fields)])
        rows = [np.arange(start, end) for start, end in pairwise(ends)]
        runs = [
            Run(
                np.concatenate([rows[i] for i in own]),
                weight,
                _joined_time([leaves[i] for i in own]),
            )
            for own, weight in weights.items()
            if weight > 1e-12
        ]
        self._shared: SharedChannels | None = None
        if all(isinstance(field, SuperposedField) for field in fields):
            loads = self._pool_cases(cast(list[SuperposedField], fields), rows)
            pieces = [(own, f.shared) for own, f in zip(rows, cast(Any, fields), strict=True)]
            self._shared = SharedChannels(loads, len(self.points), pieces)
            runs = [self._with_channels(run, loads) for run in runs]
        events = np.repeat(owners, np.diff(ends))
        self.schedule = Schedule(tuple(runs), names, events, length, unit)

    @property
    def corner_count(self) -> int:
        return len(self._shared.at_corners) if self._shared else self.steps

    def chunk(self, points: Ints) -> Chunk:
        places = self.places(points)
        if self._shared is None:
            stress = np.concatenate([field.chunk(points).stress for field in self._fields], axis=1)
            return Chunk(stress, places, schedule=self.schedule)
        read = {id(field): field for field, _ in self._cases}
        values = {key: field.chunk(points).values for key, field in read.items()}
        unit = [np.broadcast_to(values[id(f)][:, i], (len(points), 6)) for f, i in self._cases]
        static = None if self._static is None else self._static.chunk(points).values
        return MixedChunk(np.stack(unit, 1), places, self._shared, static, schedule=self.schedule)

    def _pool_cases(self, fields: list[SuperposedField], rows: list[Ints]) -> Floats:
        """(steps, cases). Events mostly share their load cases, and each then counts once."""
        statics = [field.static and self._digests(field.static)[0] for field in fields]
        self._static = fields[0].static if len(set(statics)) == 1 else None
        self._cases: list[tuple[Field, int]] = []
        columns: dict[bytes, Floats] = {}
        for field, own in zip(fields, rows, strict=True):
            given = [(field.cases, field.shared.rows, field.case_names)]
            if field.static and self._static is None:
                given.append((field.static, np.ones((1, len(own))), ("static",)))
            for source, loads, names in given:
                for index, digest in enumerate(self._digests(source)):
                    if digest not in columns:
                        columns[digest] = np.zeros(self.steps)
                        self._cases.append((source, index))
                        name = names[index]
                        twin = f" ({len(self._cases)})" * (name in self.case_names)
                        self.case_names += (name + twin,)
                    columns[digest][own] += loads[index]
        return np.column_stack(list(columns.values()))

    def _digests(self, field: Field) -> list[bytes]:
        digests = [hashlib.sha256() for _ in range(field.steps)]
        for start in range(0, len(self.points) if field.shape else 1, _POINTS_AT_ONCE):
            values = field.chunk(self.points[start : start + _POINTS_AT_ONCE]).values
            for index, digest in enumerate(digests):
                digest.update(values[:, index].tobytes())
        return [digest.digest() for digest in digests]

    def _with_channels(self, run: Run, loads: Floats) -> Run:
        cases = np.flatnonzero(loads[run.rows].any(axis=0))
        cases = cases if len(cases) else np.zeros(1, np.int64)
        if (len(run.rows), len(cases)) == loads.shape:
            return replace(run, channels=self._shared, cases=cases)
        own = SharedChannels(loads[np.ix_(run.rows, cases)], len(self.points))
        return replace(run, channels=own, cases=cases)


def _joined_time(leaves: Sequence[_Leaf]) -> Floats | None:
    times = [leaf.time for leaf in leaves if leaf.time is not None]
    if len(times) < len(leaves) or min(map(len, times)) < 2:
        return None
    spans = [np.r_[np.diff(time).mean(), np.diff(time)] for time in times]
    return times[0] if len(times) == 1 else np.cumsum(np.concatenate(spans))
