"""Reads and checks a job file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest
from .._base.numbers import Bools, whole
from .._damage.damage import damage
from .._fe.model import Model
from .._fe.read import masked
from .._io.material import material_from, read_material
from .._io.text import as_path
from .._io.toml import check_keys, read_settings, text, texts, within
from .._loads.stress import Labelled
from .._loads.superposition import Superposition
from .._materials.material import Material
from .._periodic.assess import assess
from .._periodic.life import life
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion
from .._plugins.law import DamageLaw
from .._plugins.registry import configured
from .loading import Loads, check_steps, read_job_model, read_loads

FORMAT_VERSION = 1

_ANALYSES: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "assess": (assess, ("cycles", "hold_mean", "tolerance")),
    "life": (life, ("tolerance",)),
    "damage": (damage, ("counting", "law", "search")),
}
_KEYS = ("analysis", "criteria", "estimate", "model", "loads", "materials", "regions", "output")
_EVERYWHERE_ELSE = "default"


@dataclass(frozen=True)
class Job:
    analysis: str
    analyse: "partial[Any]"
    criteria: dict[str, Criterion]
    model: Model
    loadings: list[Loads | None]  # judged one by one; None takes the steps as the history
    materials: dict[str, tuple[Material, Bools]]  # by region, each with its points
    output: Path  # without a suffix
    hot_spots: int

    def stress_in(self, region: Bools, loads: Loads | None) -> Any:
        """The stress, with all other points masked."""
        hidden, stress = ~region | self.model.missing, np.ma.getdata(self.model.stress)
        if loads is None:
            return Labelled(masked(stress, hidden), self.model.labels)
        static = None if loads.static is None else masked(stress[:, loads.static], hidden)
        unit = masked(stress[:, loads.cases], hidden)
        return Labelled(Superposition(unit, loads.channels, static), self.model.labels)


def read_job(path: Path) -> Job:
    settings = read_settings(path, FORMAT_VERSION)
    with within(path):
        analysis = text(settings.get("analysis", "assess"), "analysis")
        if analysis not in _ANALYSES:
            raise MultiaxError(f"unknown analysis {analysis!r}. {suggest(analysis, _ANALYSES)}")
        function, option_names = _ANALYSES[analysis]
        check_keys(settings, (*_KEYS, *option_names), ("criteria", "model", "materials"))
        for name in ("estimate", "hold_mean"):
            if not isinstance(settings.get(name, False), bool):
                raise MultiaxError(f"{name} must be true or false, not {settings[name]!r}")
        options = {name: settings[name] for name in option_names if name in settings}
        for name, kind in (("counting", CountingVariable), ("law", DamageLaw)):
            if name in options:
                options[name] = configured(text(options[name], name), kind)
        criteria = {
            name: configured(name, Criterion) for name in texts(settings["criteria"], "criteria")
        }

        folder = path.parent
        with within("[materials]"):
            materials = _read_materials(settings["materials"], folder, settings.get("estimate"))
        with within("[output]"):
            output = settings.get("output", {})
            check_keys(output, ("name", "hot_spots"))
            stem = folder / as_path(output.get("name", f"{path.stem}_result"))
            if (
                not stem.name
                or str(output.get("name")).endswith(("/", "."))
                or output.get("name") == ""
            ):
                raise MultiaxError("name must end in a file name, as in results/part")
            hot_spots = whole(output.get("hot_spots", 10), "hot_spots", least=0)
            if options.get("search") == "staged":
                options["hot_spots"] = hot_spots
        with within("[model]"):
            model, periods = read_job_model(settings["model"], folder)
        with within("[loads]"):
            if periods and "loads" in settings:
                raise MultiaxError("a harmonic result is a history already, and takes no channels")
            loads = read_loads(settings["loads"], folder, model) if "loads" in settings else None
            if not periods:
                check_steps(model, loads, "increments" in settings["model"])
        with within("[regions]"):
            regions = _read_regions(settings.get("regions", {}), model)
        with within("[materials]"):
            if idle := sorted(settings.get("regions", {}).keys() - materials.keys()):
                raise MultiaxError(f"the region {idle[0]!r} is given no material")
            assigned = _assign(materials, regions, model)
    stem = stem.with_suffix("") if stem.suffix in (".vtu", ".csv") else stem
    return Job(
        analysis,
        partial(function, **options),
        criteria,
        model,
        [*periods] or [loads],
        assigned,
        stem,
        hot_spots,
    )


def _read_materials(settings: Any, folder: Path, estimate: bool | None) -> dict[str, Material]:
    if not (isinstance(settings, dict) and settings):
        raise MultiaxError('give each region a material file, as in default = "steel.toml"')
    materials = {}
    for region, given in settings.items():
        with within(region):
            material = (
                material_from(given, folder)
                if isinstance(given, dict)
                else read_material(folder / as_path(given))
            )
        materials[region] = material.with_estimates() if estimate else material
    return materials


def _read_regions(settings: Any, model: Model) -> dict[str, Bools]:
    """The model's own, and the user's lists of ids and of [first, last] ranges."""
    check_keys(settings, settings if isinstance(settings, dict) else ())
    regions = {
        name: np.isin(np.arange(len(model.ids)), rows) for name, rows in model.regions.items()
    }
    for name, entries in settings.items():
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


def _assign(
    materials: dict[str, Material], regions: dict[str, Bools], model: Model
) -> dict[str, tuple[Material, Bools]]:
    rest = np.ones(len(model.ids), bool)
    for name in materials.keys() - {_EVERYWHERE_ELSE}:
        if name not in regions:
            raise MultiaxError(
                f"the model has no region {name!r}. {suggest(name, [*regions, _EVERYWHERE_ELSE])}"
            )
        rest &= ~regions[name]
    if _EVERYWHERE_ELSE not in materials and (bare := rest & ~model.missing).any():
        raise MultiaxError(
            f"{bare.sum()} points have no material, the first with id {model.ids[bare][0]}; "
            f"give one for their region, or under {_EVERYWHERE_ELSE}"
        )
    return {
        name: (m, rest if name == _EVERYWHERE_ELSE else regions[name])
        for name, m in materials.items()
    }
