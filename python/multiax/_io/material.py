"""Reads material files."""

import dataclasses
import inspect
from pathlib import Path
from typing import Any

from .._base.errors import MultiaxError, muted
from .._materials.material import FATIGUE_STRENGTHS, STRENGTHS, Material
from .curve import curve_from
from .text import PathLike, as_path
from .toml import check_keys, read_settings, within

FORMAT_VERSION = 1

ADJUSTMENTS = tuple(inspect.signature(Material.adjusted).parameters)[1:]
_OF_ESTIMATES = ("diameter", "size_effect")


def read_material(path: PathLike) -> Material:
    """The material in a TOML file, whose keys are the arguments of `Material` and `adjusted`."""
    return read_changed_material(as_path(path), {})


def read_changed_material(path: Path, changes: dict[str, Any]) -> Material:
    """With some keys set anew."""
    settings = read_settings(path, FORMAT_VERSION)
    with within(path):
        return material_from(settings | changes, path.parent)


def material_from(settings: dict[str, Any], folder: Path) -> Material:
    check_keys(
        settings, ("name", *STRENGTHS, "yield_strength", "extra", *ADJUSTMENTS, *_OF_ESTIMATES)
    )
    arguments = dict(settings)
    adjustments = {key: arguments.pop(key) for key in ADJUSTMENTS if key in settings}
    if "group" in settings and not settings.keys() & {*FATIGUE_STRENGTHS}:
        material = _estimated(arguments, settings["group"])
    else:
        material = _given(arguments, folder, has_survival="survival" in settings)
    return material.adjusted(**adjustments) if adjustments else material


def _estimated(arguments: dict[str, Any], group: str) -> Material:
    if "tensile_strength" not in arguments:
        raise MultiaxError("group needs tensile_strength, in MPa, to estimate the curves from")
    extra = Material(extra=arguments.pop("extra", {})).extra
    material = Material.from_tensile_strength(group=group, **arguments)
    return dataclasses.replace(material, extra={**extra, **material.extra})


def _given(arguments: dict[str, Any], folder: Path, has_survival: bool) -> Material:
    if stray := [key for key in _OF_ESTIMATES if key in arguments]:
        raise MultiaxError(f"{stray[0]} is only for curves that are estimated from a group")
    notes = []
    for name in FATIGUE_STRENGTHS:
        if isinstance(given := arguments.get(name), dict):
            with within(name):
                if has_survival and given.keys() & {"survival", "confidence"}:
                    raise MultiaxError("a design curve has its survival already; give only one")
                arguments[name], note = curve_from(dict(given), name, folder)
                notes += [f"{name}: {note}"] * bool(note)
    known = (
        {"yield_strength": arguments.pop("yield_strength")} if "yield_strength" in arguments else {}
    )
    material = Material(**arguments)
    provenance = dataclasses.replace(material.provenance, notes=tuple(notes))
    with muted():  # it has been checked once
        return dataclasses.replace(
            material, extra={**material.extra, **known}, provenance=provenance
        )
