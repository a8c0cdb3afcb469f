"""Results on the corners of the convex hull equal those on all samples."""

import numpy as np
import pytest

import brute_force
import multiax as mx
from multiax._loads.hull import corner_rows
from support import CURVED, GENERAL, STEEL, noise, waves
from workloads import random_channels, random_history

X = random_channels(3000, 7)
CHANNELS = {
    "three": X[:, :3],
    "one": X[:, :1],
    "constant": np.ones((3000, 2)),
    "flat": np.c_[X[:, :2], X[:, 0] - 2 * X[:, 1], np.ones(3000)],
    "nearly flat": np.c_[X[:, :2], X[:, 0] + 1e-9 * X[:, 2]],
    "repeated": np.tile(X[:100, :3], (30, 1)),
    "coarsely rounded": np.round(X[:, :4]),
    "units apart": X[:, :3] * [1e9, 1, 1e-9],
    "a smooth curve": np.sin(np.outer(np.arange(3000) * 2 * np.pi / 3000, [1, 2, 3, 5]) + 1),
    "five": X[:, :5],
    "six": X[:, :6],
    "seven": X,
}


@pytest.mark.parametrize("name", CHANNELS)
def test_no_direction_loses_its_extreme(name):
    channels = CHANNELS[name]
    rows = corner_rows(channels)
    directions = np.random.default_rng(1).normal(size=(2000, channels.shape[1]))
    heights = directions / np.abs(channels).max(axis=0) @ channels.T
    assert heights[:, rows].max(axis=1) == pytest.approx(heights.max(axis=1), rel=0, abs=1e-12)
    assert len(rows) < {"a smooth curve": 3001, "seven": 3001, "six": 1500}.get(name, 900)


@pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")
@pytest.mark.parametrize("name", GENERAL)
def test_every_criterion(name):
    unit, static = noise(3, 1, (3,)), noise(1, 2)[0]
    stress = mx.Superposition(unit, X[:1000, :3], static)
    for analyse, field in (
        (lambda s: mx.assess(s, STEEL, name), "usage"),
        (lambda s: mx.assess(s, STEEL, name, hold_mean=True), "safety_factor"),
        (lambda s: mx.life(s, CURVED, name), "cycles"),
    ):
        expected = getattr(analyse(np.asarray(stress)), field)
        assert getattr(analyse(stress), field) == pytest.approx(
            expected, rel=3e-3 if field == "cycles" else 2e-4
        )


def test_a_single_long_history():
    history = random_history(9000)
    planes = brute_force.on_planes(
        history, (result := mx.assess(history, STEEL, "findley")).normal[None]
    )
    assert result.usage == pytest.approx(brute_force.indicators()["findley"](planes)[0], rel=1e-9)
    halves = [mx.assess(half, STEEL, "findley").usage for half in (history[:4500], history[4500:])]
    assert result.usage >= max(halves) * (1 - 1e-4)


class OnVariance(mx.PlaneCriterion):
    def indicator(self, plane, constants):
        return plane.normal_history.std(axis=0) / 100


class OnRawStress(mx.Criterion):
    def evaluate(self, cycle, constants):
        cycle.refuse(np.full(len(cycle.stress), cycle.stress.shape[1] != 1000), "steps are missing")
        return np.abs(cycle.stress).mean(axis=(1, 2)) / 100


class InsideTheHull(mx.PlaneCriterion):
    def indicator(self, plane, constants):
        return (plane.shear_amplitude + plane.peak(shear=-1)) / 300


@pytest.mark.parametrize("criterion", [OnVariance(), OnRawStress(), InsideTheHull()])
def test_it_steps_aside_for_a_formula_that_needs_every_sample(criterion):
    stress = mx.Superposition(0.5 * noise(2, 1, (18,)), X[:1000, :2])
    expected = mx.assess(np.asarray(stress), STEEL, criterion).usage
    assert mx.assess(stress, STEEL, criterion).usage == pytest.approx(expected, rel=1e-9)


@pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")
@pytest.mark.parametrize("name", ["findley", "robert", "dang_van", "papuga_pcr", "matake"])
@pytest.mark.parametrize("tolerance", [3e-3, 3e-2])
def test_a_looser_tolerance_falls_short_by_no_more(name, tolerance):
    stress = 2 * np.array([make(24, seed) for make in (noise, waves) for seed in range(40)])
    exact, loose = (
        mx.assess(stress, STEEL, name, **o).usage for o in ({}, {"tolerance": tolerance})
    )
    assert (loose >= exact * (1 - tolerance)).all()
    assert (loose <= exact * (1 + 2e-4)).all()
    exact, loose = (
        mx.life(stress[:8], CURVED, name, **o).cycles for o in ({}, {"tolerance": tolerance})
    )
    assert loose == pytest.approx(exact, rel=15 * tolerance)


@pytest.mark.parametrize("tolerance", [0, 1e-6, 3, np.nan, "loose"])
def test_a_tolerance_that_cannot_be_kept_is_refused(tolerance):
    with pytest.raises(mx.MultiaxError, match="tolerance"):
        mx.assess(noise(3, 0), STEEL, "findley", tolerance=tolerance)
