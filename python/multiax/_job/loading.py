"""The loads that make histories of a model's steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest, warn
from .._base.numbers import Bools, Floats, finite, positive, whole
from .._fe.model import Model, masked
from .._fe.steps import Step
from .._io.channels import read_channels
from .._io.text import as_path
from .._io.toml import check_keys, text, within
from .._loads.duty_cycle import DutyCycle
from .._loads.superposition import Channels, Superposition

_LOAD_KEYS = ("channels", "cases", "static", "gains", "sheet", "decimal")


@dataclass(frozen=True)
class Event:
    channels: Channels  # with their gains
    cases: list[int]  # the model's step for each channel
    static: int | None = None
    name: str = ""
    repeats: float = 1.0

    def stress(self, steps: Floats, hidden: Bools) -> Superposition:
        static = None if self.static is None else masked(steps[:, self.static], hidden)
        return Superposition(masked(steps[:, self.cases], hidden), self.channels, static)

    def on_steps(self, count: int) -> Floats:
        """(samples, count): what each of the model's steps is multiplied by."""
        loads = self.channels.values @ np.eye(count)[self.cases]
        return np.asarray(loads if self.static is None else loads + np.eye(count)[self.static])

    def __str__(self) -> str:
        pairs = zip(self.channels.names, self.cases, strict=True)
        return ", ".join(f"{name} × step {step + 1}" for name, step in pairs)


@dataclass(frozen=True)
class Loading:
    events: tuple[Event, ...] = ()  # with none, the model's steps are the history
    frequency: float | None = None  # of a harmonic result, whose two parts are the cases
    length: float | None = None
    unit: str = ""

    @property
    def has_named_events(self) -> bool:
        return any(event.name for event in self.events)

    def stress(self, steps: Floats, hidden: Bools) -> Any:
        """From the (points, steps, 6) of the model, with some points masked."""
        histories: list[Any] = [event.stress(steps, hidden) for event in self.events]
        histories = histories or [masked(steps, hidden)]
        if not (self.has_named_events or self.length):
            return histories[0]
        pairs = zip(self.events, histories, strict=False)
        named = {e.name or "loads": (h, e.repeats) for e, h in pairs} or {
            "steps": (histories[0], 1)
        }
        return DutyCycle(named, length=self.length, unit=self.unit)

    def on_steps(self, count: int) -> Floats | None:
        loads = [event.on_steps(count) for event in self.events if event.repeats]
        return np.concatenate(loads) if loads else None


def read_loading(settings: dict[str, Any], folder: Path, model: Model) -> Loading:
    """Each of [[events]] takes from [loads] the keys that it lacks."""
    shared, listed = settings.get("loads", {}), settings.get("events")
    events: list[Event] = []
    with within("[loads]"):
        check_keys(shared, _LOAD_KEYS)
        if listed is None and "loads" in settings:
            events.append(_read_event(shared, folder, model))
    if listed is not None and not (isinstance(listed, list) and listed):
        raise MultiaxError("write each event under [[events]], with two brackets")
    for number, given in enumerate(listed or (), 1):
        with within(f"event {number}"):
            check_keys(given, (*_LOAD_KEYS, "name", "repeats"), ["repeats"])
            event = _read_event(shared | given, folder, model)
            name = text(given.get("name", as_path((shared | given)["channels"]).stem), "name")
            if not name or name in (each.name for each in events):
                raise MultiaxError(f"give it a name of its own, other than {name!r}")
            if (repeats := finite(given["repeats"], "repeats")) < 0:
                raise MultiaxError(f"repeats cannot be negative, but is {repeats:g}")
            events.append(replace(event, name=name, repeats=repeats))
    with within("[loads]"):
        _check_steps(model, events, "increments" in settings["model"])
    return Loading(tuple(events))


def with_length(loading: Loading, duty: Any) -> Loading:
    check_keys(duty, ("length", "unit", "target_life"), ["length"])
    length, unit = positive(duty["length"], "length"), text(duty.get("unit", ""), "unit")
    return replace(loading, length=length, unit=unit)


def _read_event(settings: dict[str, Any], folder: Path, model: Model) -> Event:
    check_keys(settings, settings, ["channels"])
    steps = model.stress.shape[1]

    def step(number: object, what: str) -> int:
        if whole(number, what) > steps:
            raise MultiaxError(f"{what} is step {number}, but the model has {steps} steps")
        return whole(number, what) - 1

    static = step(settings["static"], "static") if "static" in settings else None
    cases = settings.get("cases")
    if cases is not None and not (isinstance(cases, dict) and cases):
        raise MultiaxError(
            "cases must give each channel its step, as in { bending = 1, torque = 2 }"
        )
    reading = {key: text(settings[key], key) for key in ("sheet", "decimal") if key in settings}
    channels = read_channels(
        folder / as_path(settings["channels"]), cases and list(cases), **reading
    )
    channels = _amplified(channels, settings.get("gains", 1))
    if cases:
        return Event(
            channels, [step(number, f"case {name}") for name, number in cases.items()], static
        )
    in_order = [index for index in range(steps) if index != static]
    if len(in_order) != len(channels.names):
        raise MultiaxError(
            f"the model has {len(in_order)} load cases, but there are {len(channels.names)} "
            f"channels ({', '.join(channels.names)}); pair them with cases = {{ channel = step }}"
            + ', or give increments = "last" in [model]'
            * _has_increments(model.steps)
        )
    return Event(channels, in_order, static)


def _amplified(channels: Channels, gains: Any) -> Channels:
    """One gain for all, or one for each channel that is named."""
    if not isinstance(gains, dict):
        return replace(channels, values=channels.values * finite(gains, "gains"))
    for name in gains.keys() - {*channels.names}:
        raise MultiaxError(
            f"gains names {name!r}, which is not in use. {suggest(name, channels.names)}"
        )
    factors = [finite(gains.get(name, 1), f"the gain of {name}") for name in channels.names]
    return replace(channels, values=channels.values * factors)


def _check_steps(model: Model, events: Sequence[Event], has_chosen_increments: bool) -> None:
    """Are the steps what their use takes them for?"""
    if not events:
        if len(model.steps) == 1:
            raise MultiaxError("the model has one step, so it needs load channels to vary")
        if any(step.part for step in model.steps):
            raise MultiaxError(
                "the model's steps hold parts of a harmonic result, and are no history. Give "
                "frequency in [model], or pair the steps with channels"
            )
        return
    used = [step for e in events for step in (*e.cases, e.static) if step is not None]
    if not has_chosen_increments and _has_increments(model.steps[: max(used) + 2]):
        described = "; ".join(f"step {i + 1} is {model.steps[i]}" for i in dict.fromkeys(used))
        warn(
            f"the model's steps are the solver's increments: {described}. In [model], "
            'increments = "last" numbers them as the solver does, and "all" confirms these'
        )


def _has_increments(steps: Sequence[Step]) -> bool:
    return any(
        a.step == b.step and (a.increment or 0) < (b.increment or 0)
        for a, b in pairwise(steps)
        if a.step is not None and b.analysis in ("static", "transient", "unknown")
    )
