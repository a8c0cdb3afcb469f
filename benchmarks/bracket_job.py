"""The bracket's job, in the folder that MULTIAX_BRACKET names: see bracket/README.md."""

import os
from pathlib import Path

import numpy as np

import multiax as mx

FOLDER = Path(os.environ.get("MULTIAX_BRACKET", "bracket"))
REPEATS = {"highway": 150, "pave": 12, "cornering": 20}
STEEL = mx.Material.from_tensile_strength(900, group="forging steel").adjusted(
    roughness=50, survival=0.99, slope_after_knee="haibach"
)


def is_there():
    return (FOLDER / "bracket.frd").exists()


def unit_stresses():
    """(surface nodes, 5, 6): four unit loads, and the preload."""
    model = mx.read_model(FOLDER / "bracket.frd")
    return np.asarray(model.stress[model.surface().points])


def channels():
    return {name: mx.read_channels(FOLDER / f"{name}.csv") for name in REPEATS}


def duty_cycle(unit, loads):
    cases, static = unit[..., :4, :], unit[..., 4, :]
    return mx.DutyCycle(
        {name: (mx.Superposition(cases, loads[name], static), n) for name, n in REPEATS.items()}
    )
