"""Reads material files and S-N test points."""

import dataclasses
from pathlib import Path
from typing import Any

from .._curves import Basquin, Bastenaire, SNCurve, SNTable
from .._errors import MultiaxError, suggest
from .._material import FATIGUE_STRENGTHS, STRENGTHS, Material
from .._numbers import Floats
from .columns import claim, refuse_multipliers, squeezed
from .layout import Expected, read_table
from .text import PathLike, as_path
from .toml import check_keys, read_settings, within

FORMAT_VERSION = 1

_CURVES: dict[str, Any] = {"basquin": Basquin, "bastenaire": Bastenaire, "table": SNTable}
_POINT_COLUMNS = {
    **dict.fromkeys(["cycles", "n", "nf", "life", "lastspiele", "zyklen"], "cycles"),
    **dict.fromkeys(["strength", "strengths", "stress", "s", "sa", "amplitude"], "strength"),
    "curve": "curve",
    "material": "material",
}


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


def read_sn_points(
    path: PathLike, curve: str | None = None, **options: Any
) -> tuple[Floats, Floats]:
    """Cycles and strengths from a table; if it has a column `curve`, those of the one named.

    The options are `sheet`, `encoding` and `decimal`, as for `read_history`.
    """
    groups = read_sn_groups(path, **options)
    found = [
        points for (_, name), points in groups.items() if name is None or curve in (None, name)
    ]
    if len(found) != 1:
        names = {name or "" for _, name in groups}
        raise MultiaxError(
            f"{path} has {len(found)} sets of points for {curve!r}. {suggest(curve, names)}"
        )
    return found[0]


def read_sn_groups(path: PathLike, **options: Any) -> dict[tuple[Any, Any], tuple[Floats, Floats]]:
    """The points by material and curve, each None if the table has no such column."""
    advice = "S-N points need the columns cycles and strength."
    table = read_table(
        path, Expected(lambda name: squeezed(name) in _POINT_COLUMNS, advice), **options
    )
    found: dict[str, int] = {}
    for column, name in enumerate(table.names):
        if "runout" in squeezed(name):
            raise table.error(None, column, "the fits take cracked specimens only; remove run-outs")
        if meaning := _POINT_COLUMNS.get(squeezed(name)):
            if meaning == "cycles":
                refuse_multipliers(table, column)
            claim(table, found, meaning, column)
    if not {"cycles", "strength"} <= found.keys():
        raise MultiaxError(f"{table.label} has the columns {table.headings}. {advice}")
    points = table.numbers([found["cycles"], found["strength"]])
    labels = [
        table.words(found[k]) if k in found else [None] * len(points) for k in ("material", "curve")
    ]
    keys = list(zip(*labels, strict=True))
    groups = {key: points[[each == key for each in keys]] for key in dict.fromkeys(keys)}
    return {key: (group[:, 0], group[:, 1]) for key, group in groups.items()}


def _curve_from(settings: dict[str, Any], name: str, folder: Path) -> SNCurve:
    has_points = bool(settings.keys() & {"file", "cycles", "strengths"})
    if has_points and "curve" not in settings:
        raise MultiaxError(f"say which curve goes through the points: curve = one of {[*_CURVES]}")
    kind = settings.pop("curve", "bastenaire" if "endurance_limit" in settings else "basquin")
    if not isinstance(kind, str) or kind.lower() not in _CURVES:
        raise MultiaxError(f"unknown curve {kind!r}. {suggest(kind, _CURVES)}")
    cls = _CURVES[kind.lower()]
    curve: SNCurve
    if not has_points:
        fields = dataclasses.fields(cls)
        required = [field.name for field in fields if field.default is dataclasses.MISSING]
        check_keys(settings, [field.name for field in fields], required)
        curve = cls(**settings)
        return curve
    options = ["knee"] if cls is Basquin else []
    if "file" in settings:
        check_keys(settings, ["file", "sheet", "decimal", *options])
        reading = {key: settings.pop(key) for key in ("sheet", "decimal") if key in settings}
        points = read_sn_points(folder / as_path(settings.pop("file")), name, **reading)
    else:
        check_keys(settings, ["cycles", "strengths", *options], ["cycles", "strengths"])
        points = settings.pop("cycles"), settings.pop("strengths")
    curve = getattr(cls, "fit", cls)(*points, **settings)
    return curve
