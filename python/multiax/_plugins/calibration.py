"""A plugin's constants for a material, at any life."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .._base.contract import ContractError
from .._base.errors import MultiaxError, NotApplicableError, warn
from .._base.numbers import Bools, Floats, is_number
from .._materials.curves import LONGEST_LOG_LIFE, SNCurve, landmarks_of, strength_at
from .._materials.derived_curve import with_ratios_held
from .._materials.material import FATIGUE_STRENGTHS, Material, check_material
from .plugin import CalibratedPlugin, Plugin, running

# Edges of the published range are found to this many decades, and held this far inside.
_EDGE_MARGIN = 1e-6
_CONVENTIONAL_LIFE = 2e6


class Strengths:
    """The `material` that `calibrate` receives: each number is an array over lives."""

    def __init__(self, read: Callable[[str], Any]) -> None:
        self._read = read

    def __getattr__(self, name: str) -> Any:
        value = self.__dict__[name] = object.__getattribute__(self, "_read")(name)
        return value


def check_requirements(plugin: Plugin, material: Material) -> None:
    if not isinstance(plugin.requires, tuple | list | set | frozenset):
        with running(plugin):
            raise ContractError("must give `requires` as a tuple of names")
    missing = [name for name in plugin.requires if getattr(material, name, None) is None]
    if missing:
        raise NotApplicableError(f"{plugin} needs {' and '.join(missing)}, which {material} lacks")


class Calibration:
    """Lives are given as log10 of the cycles, in arrays of one value or of one a point.

    Where the curves' ratios leave the published range, they are held as they are just inside it,
    at the highest level at which no strength lies above its own curve.
    """

    def __init__(self, plugin: CalibratedPlugin, material: Material) -> None:
        self.plugin, self.material = plugin, check_material(material)
        check_requirements(plugin, material)
        names = plugin.requires or (*FATIGUE_STRENGTHS, *material.extra)
        values = {name: getattr(material, name) for name in names}
        self.curves = with_ratios_held({n: v for n, v in values.items() if isinstance(v, SNCurve)})
        self._numbers = [name for name in FATIGUE_STRENGTHS if is_number(values.get(name))]
        follows_curves = bool(self.curves) and not self._numbers
        self._edges = self._find_edges(self._in_range) if follows_curves else np.empty(0)
        self._ever_in_range = len(self._edges) > 0
        if follows_curves and not self._ever_in_range:
            # Only so that a scan over lives can pass: check_constants refuses a result out there.
            self._edges = self._find_edges(self._has_constants)

    def read_at(self, cycles: float | None) -> Floats:
        """The life at which the user wants the curves read, checked."""
        if cycles is None:
            for name, curve in self.curves.items():
                if curve(np.inf) == 0:
                    raise MultiaxError(
                        f"{name} of {self.material} is an S-N curve with no endurance limit: "
                        "give cycles, the life at which to read it"
                    )
            cycles = np.inf
        elif not (is_number(cycles) and cycles >= 1):
            raise MultiaxError(f"cycles must be a number of at least 1, not {cycles!r}")
        elif not self.curves:
            self.require_curves("reading strengths at a number of cycles")
        log_life = np.minimum(np.log10([float(cycles)]), LONGEST_LOG_LIFE)
        self.check_constants(log_life)
        return np.asarray(log_life)

    def long_life(self) -> Floats:
        """For a plugin with no life of its own: at the endurance limits, if there are any."""
        endless = all(curve(np.inf) > 0 for curve in self.curves.values())
        return self.read_at(None if endless else _CONVENTIONAL_LIFE)

    def require_curves(self, purpose: str) -> None:
        if self._numbers or not self.curves:
            raise NotApplicableError(
                f"{purpose} with {self.plugin} needs S-N curves, but {self.material} has no S-N "
                f"curve for {' and '.join(self._numbers) or 'any strength that it uses'}"
            )

    @cached_property
    def landmarks(self) -> Floats:
        """Log lives from 0 to where nothing changes any more, with simple strengths in between."""
        marks = [mark for curve in self.curves.values() for mark in landmarks_of(curve)]
        return np.unique(
            np.clip([0, *marks, *self._edges], 0, np.clip(max(marks), 0, LONGEST_LOG_LIFE))
        )

    def strengths(self, log_life: Floats) -> Strengths:
        held = self._held(log_life)
        lowered = self._lowered(log_life[held]) if held.any() else {}

        def read(name: str) -> Any:
            value = self._as_given(name, log_life)
            if name in lowered:
                value[held] = lowered[name]
            return value

        return Strengths(read)

    def constants(self, log_life: Floats) -> Any:
        strengths = self.strengths(log_life)
        with running(self.plugin):
            constants = self.plugin.calibrate(strengths)
        self._refuse_unless(_all_finite(constants, len(log_life)), log_life)
        for leaf in _leaves(constants):
            if isinstance(leaf, np.ndarray):
                leaf.flags.writeable = False  # a change would compound from one call to the next
        return constants

    def check_constants(self, log_life: Floats) -> None:
        """Refuse lives at which the strengths that count give no constants."""
        if not self._ever_in_range and len(log_life):
            self._refuse_unless(self._has_constants(log_life), log_life)

    def in_domain(self, log_life: Floats) -> Bools:
        return ~self._held(log_life) if self._ever_in_range else self._in_range(log_life)

    def describe_departure(self, log_life: float) -> str:
        """Why `in_domain` is false at this life."""
        message = (
            f"{self.plugin} is outside its published range for {self.material}"
            f"{self._at(log_life)}: {self._broken_ratios(log_life) or 'it has no constants there'}"
        )
        if self._ever_in_range:
            message += ". The strengths keep the ratios that they have at the edge of the range"
            at = np.array([log_life])
            changes = [
                f"{name} from {given:.4g} to {used[0]:.4g}"
                for name, used in self._lowered(at).items()
                if used[0] < (given := self._as_given(name, at)[0]) * (1 - 1e-9)
            ]
            message += f", which lowers {' and '.join(changes)}" * bool(changes)
        return message

    def warn_of_departure(self, log_life: Floats) -> None:
        if not self.in_domain(log_life)[0]:
            warn(self.describe_departure(log_life[0]))

    def _lowered(self, log_life: Floats) -> dict[str, Floats]:
        """The strengths at lives outside the range."""
        shares = [np.exp(np.interp(log_life, self._edges, row)) for row in self._log_shares]
        curves = self.curves.values()
        level = np.min(
            [strength_at(c, log_life) / s for c, s in zip(curves, shares, strict=True)], 0
        )
        return {name: share * level for name, share in zip(self.curves, shares, strict=True)}

    @cached_property
    def _log_shares(self) -> Floats:
        """(curves, edges): each strength over the first."""
        logs = np.log([strength_at(curve, self._edges) for curve in self.curves.values()])
        return np.asarray(logs - logs[0])

    def _as_given(self, name: str, log_life: Floats) -> Any:
        value = self.curves.get(name) or getattr(self.material, name, None)
        if value is None:
            raise AttributeError(f"{self.material} has no {name}; list it in `requires`")
        if isinstance(value, SNCurve):
            return strength_at(value, log_life)
        return np.full(len(log_life), value) if is_number(value) else value

    def _given(self, log_life: Floats) -> Strengths:
        return Strengths(lambda name: self._as_given(name, log_life))

    def _has_constants(self, log_life: Floats) -> Bools:
        with running(self.plugin):
            return _all_finite(self.plugin.calibrate(self._given(log_life)), len(log_life))

    def _in_range(self, log_life: Floats) -> Bools:
        inside, strengths = self._has_constants(log_life), self._given(log_life)
        with running(self.plugin):
            for ratio in self.plugin.published_range:
                inside &= ratio.holds(strengths)
        return inside

    def _held(self, log_life: Floats) -> Bools:
        if not len(self._edges):
            return np.zeros(len(log_life), bool)
        before = np.searchsorted(self._edges[0::2], log_life, side="right")
        return np.asarray(before == np.searchsorted(self._edges[1::2], log_life))

    def _find_edges(self, inside: Callable[[Floats], Bools]) -> Floats:
        """The first and last log life of each stretch on which `inside` holds."""
        marks = [mark for curve in self.curves.values() for mark in landmarks_of(curve)]
        grid = np.r_[np.arange(0, 12, 0.01), np.arange(12, LONGEST_LOG_LIFE + 0.1, 0.25), marks]
        grid = np.unique(np.clip(grid, 0, LONGEST_LOG_LIFE))
        good = inside(grid)
        edges = [grid[0]] if good[0] else []
        for i in np.flatnonzero(good[:-1] != good[1:]):
            within, without = (grid[i], grid[i + 1]) if good[i] else (grid[i + 1], grid[i])
            start = within
            while abs(without - within) > _EDGE_MARGIN:
                trials = np.linspace(within, without, 128)
                first_out = max(1, int(inside(trials).argmin()))
                within, without = trials[first_out - 1], trials[first_out]
            edges.append(within + np.clip(start - within, -_EDGE_MARGIN, _EDGE_MARGIN))
        return np.array([*edges, grid[-1]] if good[-1] else edges)

    def _refuse_unless(self, exist: Bools, log_life: Floats) -> None:
        for i in np.flatnonzero(~exist)[:1]:
            reason = self._broken_ratios(log_life[i]) or self._list_strengths(log_life[i])
            raise NotApplicableError(
                f"{self.plugin} has no constants for {self.material}{self._at(log_life[i])}: "
                f"{reason}"
            )

    def _at(self, log_life: float) -> str:
        if not self.curves:
            return ""
        endless = log_life >= self.landmarks[-1]
        return " at the longest lives" if endless else f" at {10**log_life:.3g} cycles"

    def _broken_ratios(self, log_life: float) -> str:
        strengths = self._given(np.array([log_life]))
        return "; ".join(
            f"{ratio.numerator}/{ratio.denominator} is {ratio.of(strengths)[0]:.4g}, "
            f"but the range is {ratio}"
            for ratio in self.plugin.published_range
            if not ratio.holds(strengths)[0]
        )

    def _list_strengths(self, log_life: float) -> str:
        values = {name: self._as_given(name, np.array([log_life])) for name in self.plugin.requires}
        listed = [f"{name} {v[0]:.4g}" for name, v in values.items() if isinstance(v, np.ndarray)]
        return f"its calibration gives NaN or infinity for {', '.join(listed) or 'these strengths'}"


def _all_finite(constants: Any, lives: int) -> Bools:
    finite = np.ones(lives, bool)
    for leaf in _leaves(constants):
        if (good := np.isfinite(leaf)).all():
            continue
        finite &= good.reshape(-1, lives).all(axis=0) if good.shape[-1:] == (lives,) else False
    return finite


def _leaves(constants: Any) -> Iterator[Any]:
    if isinstance(constants, float | np.floating | np.ndarray):
        if np.asarray(constants).dtype.kind == "f":
            yield constants
        return
    if dataclasses.is_dataclass(constants):
        parts: Any = [getattr(constants, field.name) for field in dataclasses.fields(constants)]
    elif isinstance(constants, Mapping):
        parts = constants.values()
    elif isinstance(constants, tuple | list):
        parts = constants
    else:
        parts = [
            v for v in getattr(constants, "__dict__", {}).values() if isinstance(v, np.ndarray)
        ]
    for part in parts:
        yield from _leaves(part)
