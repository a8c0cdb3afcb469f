"""Which points a job judges, and with which material."""

from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest
from .._base.numbers import Bools, finite_array, whole
from .._fe.model import Model
from .._io.material import material_from, read_changed_material
from .._io.text import as_path
from .._io.toml import check_keys, within
from .._materials.material import STRENGTHS, Material

_EVERYWHERE_ELSE = "default"


def read_materials(settings: Any, folder: Path, estimate: bool | None) -> dict[str, Material]:
    if not (isinstance(settings, dict) and settings):
        raise MultiaxError('give each region a material file, as in default = "steel.toml"')
    materials = {}
    for region, given in settings.items():
        with within(region):
            material = _material(given, settings.get(_EVERYWHERE_ELSE), folder)
        materials[region] = material.with_estimates() if estimate else material
    return materials


def _material(given: Any, default: Any, folder: Path) -> Material:
    """A file, or keys. Keys with no strength change the file that they name, or the default."""
    keys = dict(given) if isinstance(given, dict) else {"file": given}
    if default is not None and not keys.keys() & {"file", *STRENGTHS}:
        keys = (default if isinstance(default, dict) else {"file": default}) | keys
    if "file" in keys:
        return read_changed_material(folder / as_path(keys.pop("file")), keys)
    return material_from(keys, folder)


def read_regions(settings: Any, model: Model) -> dict[str, Bools]:
    """The model's own, and the user's lists of ids and of [first, last] ranges, or boxes."""
    check_keys(settings, settings if isinstance(settings, dict) else ())
    regions = {
        name: np.isin(np.arange(len(model.ids)), rows) for name, rows in model.regions.items()
    }
    for name, entries in settings.items():
        if isinstance(entries, dict):
            with within(name):
                regions[name] = _in_box(entries, model)
            continue
        if not isinstance(entries, list) or any(
            isinstance(e, list) and len(e) != 2 for e in entries
        ):
            raise MultiaxError(f"{name} must list ids and [first, last] ranges")
        inside = np.zeros(len(model.ids), bool)
        for entry in entries:
            first, last = (
                whole(n, "an id", 0) for n in (entry if isinstance(entry, list) else [entry] * 2)
            )
            if not (members := (model.ids >= first) & (model.ids <= last)).any():
                raise MultiaxError(f"{name} lists {entry}, which is none of the model's ids")
            inside |= members
        regions[name] = inside
    return regions


def _in_box(bounds: dict[str, Any], model: Model) -> Bools:
    check_keys(bounds, [*"xyz"])
    if model.positions is None:
        raise MultiaxError("a box needs coordinates, which the model lacks")
    inside, slack = np.ones(len(model.ids), bool), 1e-9 * np.ptp(model.positions)
    for axis, given in bounds.items():
        if (ends := finite_array(given, axis)).shape != (2,):
            raise MultiaxError(f"{axis} must be [least, largest]")
        along = model.positions[:, "xyz".index(axis)]
        inside &= (along >= ends[0] - slack) & (along <= ends[1] + slack)
    if not inside.any():
        raise MultiaxError("no point lies in this box")
    return inside


def region_named(name: str, regions: dict[str, Bools]) -> Bools:
    if name not in regions:
        raise MultiaxError(f"the model has no region {name!r}. {suggest(name, regions)}")
    return regions[name]


def assign(
    materials: dict[str, Material], regions: dict[str, Bools], model: Model, judged: Bools
) -> dict[str, tuple[Material, Bools]]:
    rest = judged.copy()
    for name in materials.keys() - {_EVERYWHERE_ELSE}:
        rest &= ~region_named(name, regions | {_EVERYWHERE_ELSE: rest})
    if _EVERYWHERE_ELSE not in materials and (bare := rest & ~model.missing).any():
        raise MultiaxError(
            f"{bare.sum()} points have no material, the first with id {model.ids[bare][0]}; "
            f"give one for their region, or under {_EVERYWHERE_ELSE}"
        )
    return {
        name: (m, rest if name == _EVERYWHERE_ELSE else regions[name] & judged)
        for name, m in materials.items()
    }
