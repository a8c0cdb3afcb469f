"""The core's shortcuts give what the plugins give."""

from dataclasses import replace

import numpy as np
import pytest

import brute_force
import multiax as mx
from multiax._damage.cycles.point_load import PointLoad
from multiax._damage.method import Method
from multiax._damage.planes.scores import PlaneScores
from multiax._loads.record import Record
from sensitivities import tension_torsion, two_frequencies
from support import CURVED
from workloads import random_history, without_knee

HISTORIES = {
    "six components": 1.2 * random_history(300, 1),
    "marginal": 0.62 * random_history(300, 2),
    "compressed": 1.3 * random_history(200, 3) - [300, 300, 300, 0, 0, 0],
    "plane stress": tension_torsion(500, 1),
    "equal peaks": np.tile(two_frequencies(3), (2, 1)),
    "rests": np.repeat(np.round(1.5 * random_history(60, 4), -2), 3, axis=0),
}
MATERIALS = {
    "knee": CURVED,
    "no knee": without_knee(CURVED),
    "crossing": replace(CURVED, reversed_torsion=mx.SNTable([1e3, 1e6, 1e7], [330, 230, 230])),
}


@pytest.mark.parametrize("history", HISTORIES)
@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("criterion", ["findley", "robert", "dang_van"])
def test_on_every_plane(criterion, material, history):
    normals = brute_force.even_normals(60)
    for counting in ("normal_and_shear", "normal_stress"):
        method = Method(MATERIALS[material], criterion, counting, "miner")
        assert method.table is not None
        load = PointLoad.of(method, Record.of(HISTORIES[history]))
        expected, found = (PlaneScores(method, load, slack)(normals).clip(0) for slack in (None, 0))
        # Where the usage is nearly level over lives, a hair decides whether a cycle cracks.
        slack = (3e-2 if material == "crossing" else 1e-4) * expected.max()
        assert found == pytest.approx(expected, rel=5e-3, abs=slack)
        assert (found > 0).tolist() == (expected > 0).tolist()


def findley_with(indicator):
    return type("Changed", (type(mx.criteria()["findley"]),), {"indicator": indicator})()


@pytest.mark.parametrize(
    "indicator",
    [
        lambda _, p, c: (p.shear_amplitude + c[0] * np.maximum(p.normal_max, 0)) / c[1],
        lambda _, p, c: np.where(p.normal_mean > 900, 2, 1) * p.shear_amplitude / c[1],
        lambda _, p, c: (p.peak(shear=1) + p.peak(normal=c[0])) / c[1],
        lambda _, p, c: (2 * p.shear_amplitude - p.peak(shear=1)) / c[1],
        lambda _, p, c: p.shear_amplitude * p.normal_amplitude / c[1] ** 2,
        lambda _, p, c: (p.shear_amplitude + p.shear_mean) / c[1],
        lambda _, p, c: p.shear_amplitude * p.normal[0] ** 2 / c[1],
    ],
)
def test_only_linear_formulas_are_tabulated(indicator):
    assert Method(CURVED, findley_with(indicator), None, "miner").table is None


def test_a_formula_that_works_in_place_is_tabulated_rightly():
    def in_place(_, plane, constants):
        value, alias = (plane.normal_max,) * 2
        value *= constants[0]
        value += plane.shear_amplitude
        return alias / constants[1]

    history, criterion = HISTORIES["six components"], findley_with(in_place)
    assert Method(CURVED, criterion, None, "miner").table is not None
    assert mx.damage(history, CURVED, criterion).damage == pytest.approx(
        mx.damage(history, CURVED, "findley").damage
    )


class HarsherOnLongLives(mx.DamageLaw):
    def accumulate(self, blocks, material):
        return 1 / np.sum(1 / np.minimum(blocks.life, 1e8))


class Cautious(mx.DamageLaw):
    def accumulate(self, blocks, material):
        return 0.3 / np.sum(blocks.count / blocks.life)


@pytest.mark.parametrize(
    ("law", "allowed"),
    [("miner", 1), (Cautious(), 0.3), (HarsherOnLongLives(), None), ("tikri", None)],
)
def test_only_miners_sum_is_taken_for_it(law, allowed):
    assert Method(CURVED, "findley", None, law).allowed_sum == pytest.approx(allowed)
