"""Reads material files."""

import dataclasses
from pathlib import Path
from typing import Any, cast

from .._base.errors import MultiaxError, muted, suggest
from .._materials.curves import Basquin, Bastenaire, SNCurve, SNTable
from .._materials.material import FATIGUE_STRENGTHS, STRENGTHS, Material
from .sn_points import points_of_curve
from .text import PathLike, as_path
from .toml import check_keys, read_settings, within

FORMAT_VERSION = 1

_CURVES: dict[str, Any] = {"basquin": Basquin, "bastenaire": Bastenaire, "table": SNTable}


def read_material(path: PathLike) -> Material:
    """The material in a TOML file, whose keys are the arguments of `Material`."""
    path = as_path(path)
    settings = read_settings(path, FORMAT_VERSION)
    with within(path):
        return material_from(settings, path.parent)


def material_from(settings: dict[str, Any], folder: Path) -> Material:
    check_keys(settings, ("name", *STRENGTHS, "extra"))
    arguments = dict(settings)
    for name in FATIGUE_STRENGTHS:
        if isinstance(settings.get(name), dict):
            with within(name):
                arguments[name] = _curve_from(dict(settings[name]), name, folder)
    return Material(**arguments)


def _curve_from(settings: dict[str, Any], name: str, folder: Path) -> SNCurve:
    has_points = bool(settings.keys() & {"file", "cycles", "strengths"})
    if has_points and "curve" not in settings:
        raise MultiaxError(f"say which curve goes through the points: curve = one of {[*_CURVES]}")
    kind = settings.pop("curve", "bastenaire" if "endurance_limit" in settings else "basquin")
    if not isinstance(kind, str) or kind.lower() not in _CURVES:
        raise MultiaxError(f"unknown curve {kind!r}. {suggest(kind, _CURVES)}")
    cls = _CURVES[kind.lower()]
    if not has_points:
        fields = dataclasses.fields(cls)
        required = [field.name for field in fields if field.default is dataclasses.MISSING]
        check_keys(settings, [field.name for field in fields], required)
        return cast(SNCurve, cls(**settings))
    options = ["knee"] if cls is Basquin else []
    if "file" in settings:
        check_keys(settings, ["file", "sheet", "decimal", *options])
        reading: dict[str, Any] = {
            key: settings.pop(key) for key in ("sheet", "decimal") if key in settings
        }
        file = folder / as_path(settings.pop("file"))
        points = points_of_curve(file, name, reading, for_fit=cls is not SNTable)
        with muted():  # the reader has warned, and named the file
            return cast(SNCurve, getattr(cls, "fit", cls)(*points, **settings))
    check_keys(settings, ["cycles", "strengths", *options], ["cycles", "strengths"])
    points = settings.pop("cycles"), settings.pop("strengths")
    return cast(SNCurve, getattr(cls, "fit", cls)(*points, **settings))
