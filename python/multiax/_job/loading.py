"""A job's model, and the loads that make histories of its steps."""

import glob
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from .._base.errors import MultiaxError, warn
from .._base.numbers import whole
from .._fe.model import Model
from .._fe.read import PERIOD, Reading
from .._fe.source import Choice
from .._fe.steps import Step
from .._io.channels import read_channels
from .._io.text import as_path
from .._io.toml import check_keys, text, texts
from .._loads.superposition import Channels

_CHOICES = ("field", "location", "order", "sheet", "decimal")
_EACH = "each"


@dataclass(frozen=True)
class Loads:
    channels: Channels
    cases: list[int]  # the model's step for each channel
    static: int | None
    frequency: float | None = None  # of a harmonic result, whose two parts are the cases


def read_job_model(settings: Any, folder: Path) -> tuple[Model, list[Loads]]:
    """With the loads that make a period of each harmonic result that it asks for."""
    check_keys(settings, ("file", "scale", "increments", "frequency", *_CHOICES), ["file"])
    names = []
    for name in texts(settings["file"], "file"):
        matches = glob.glob(name, root_dir=folder) if "*" in name else []
        matches.sort(key=_by_numbers)
        names += matches or [name]
    options = {key: settings[key] for key in _CHOICES if key in settings}
    if "order" in options:
        options["order"] = ",".join(texts(options["order"], "order"))
    paths = [folder / as_path(name) for name in names]
    reading = Reading(
        paths, Choice(**options), settings.get("scale", 1), settings.get("increments")
    )
    frequency = settings.get("frequency")
    if not reading.is_harmonic(frequency):
        return reading.sequence(), []
    if isinstance(frequency, str) and frequency not in (_EACH, "all"):
        raise MultiaxError(f'frequency must be a number or "{_EACH}", not {frequency!r}')
    frequency = reading.only_frequency() if frequency is None else frequency
    model = reading.parts(None if isinstance(frequency, str) else frequency)
    period = Channels(PERIOD, ("cos", "-sin"), ("", ""))
    reals = range(0, len(model.steps), 2)
    return model, [Loads(period, [i, i + 1], None, model.steps[i].frequency) for i in reals]


def _by_numbers(name: str) -> list[object]:
    """step2 comes before step10, and t0.25 before t0.5."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name)
    return [float(part) if i % 2 else part for i, part in enumerate(parts)]


def read_loads(settings: Any, folder: Path, model: Model) -> Loads:
    check_keys(settings, ("channels", "cases", "static", "sheet", "decimal"), ["channels"])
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
    if cases:
        return Loads(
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
    return Loads(channels, in_order, static)


def check_steps(model: Model, loads: Loads | None, has_chosen_increments: bool) -> None:
    """Are the steps what their use takes them for?"""
    if loads is None:
        if len(model.steps) == 1:
            raise MultiaxError("the model has one step, so it needs load channels to vary")
        if any(step.part for step in model.steps):
            raise MultiaxError(
                "the model's steps hold parts of a harmonic result, and are no history. Give "
                "frequency in [model], or pair the steps with channels"
            )
        return
    used = [*loads.cases, *([] if loads.static is None else [loads.static])]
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
