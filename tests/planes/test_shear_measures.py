import pickle

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import ellipe, ellipk

import brute_force
import multiax as mx
from support import CURVED, STEEL, noise, rotated, waves

MEASURES = ("hull", "rms", "chord", "inertia")
FINDLEY = mx.criteria()["findley"]
A, B = 100, 40
TURN = np.exp(2j * np.pi * np.arange(720) / 720)
M = 1 - (B / A) ** 2
# Each path, and its amplitudes in the order of MEASURES.
SHAPES = {
    "line": ([A, 30, -A], [A] * 4),
    "circle": (A * TURN, [A * 2**0.5, A * 2**0.5, A, A * 3**0.5]),
    "ellipse": (
        A * TURN.real + 1j * B * TURN.imag,
        [np.hypot(A, B)] * 2 + [A, np.sqrt(A**2 + B**2 + B**2 * ellipk(M) / ellipe(M))],
    ),
    "rectangle": (
        [A + B * 1j, -A + B * 1j, -A - B * 1j, A - B * 1j],
        [A + B, np.sqrt(A**2 + B**2 + 4 * A * B / np.pi), np.hypot(A, B), A + B],
    ),
    "triangle": (
        A * TURN[::240],
        A * np.sqrt([1.5 * np.cos(np.pi / 12) ** 2, 0.75 + 9 * 3**0.5 / 8 / np.pi, 0.75, 1.5]),
    ),
    "cross": (
        [0, A, 0, B * 1j, 0, -A, 0, -B * 1j],
        [np.hypot(A, B), 102.53, A, np.sqrt((A**3 + B**3) / (A + B))],
    ),
}


def on_z(path, quantity):
    stress = np.zeros((len(path), 6))
    stress[:, 5], stress[:, 4] = np.real(path), np.imag(path)
    return mx.Cycle(stress).on_planes([0, 0, 1], quantity)[0]


def by_definition(shear, measure):
    """Of a complex path."""
    if measure == "chord":
        return np.abs(shear[:, None] - shear).max() / 2
    if measure == "inertia":
        length, middle = np.abs(np.roll(shear, -1) - shear), (np.roll(shear, -1) + shear) / 2
        arm = np.abs(middle - np.average(middle, weights=length))
        return np.sqrt(3 * np.average(length**2 / 12 + arm**2, weights=length))
    frames = np.exp(-0.5j * np.pi * np.arange(500) / 500)[:, None] * shear
    squares = (np.ptp(frames.real, axis=1) ** 2 + np.ptp(frames.imag, axis=1) ** 2) / 4
    return np.sqrt(squares.max() if measure == "hull" else squares.mean())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("turn", "shift"), [(1, 0), (np.exp(0.4j), 70 - 240j)])
def test_closed_forms(shape, turn, shift):
    path, expected = np.array(SHAPES[shape][0]) * turn + shift, SHAPES[shape][1]
    found = [on_z(path, lambda plane, m=m: plane.shear_amplitude_by(m)) for m in MEASURES]
    assert found == pytest.approx(expected, abs=0.01)
    if shape != "triangle":
        found = [on_z(path, lambda plane, m=m: plane.shear_mean_by(m)) for m in MEASURES]
        assert found == pytest.approx([abs(shift)] * 4, abs=1e-6)


def test_the_farthest_of_tied_chords_gives_the_mean():
    corners = A * TURN[::240] * np.exp(0.3j) + 50
    farthest = np.abs(corners + np.roll(corners, 1)).max() / 2
    assert on_z(corners, lambda plane: plane.shear_mean_by("chord")) == pytest.approx(farthest)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("stress", [noise(12, 1), waves(40, 2), waves(64, 3)])
@pytest.mark.filterwarnings("ignore:The shear amplitude by inertia")
def test_the_measure_is_used_inside_the_search(measure, stress):
    k = (2 * 286 - 419) / (2 * np.sqrt(286 * (419 - 286)))

    def usage(normal):
        plane = brute_force.on_planes(stress, normal[None] / np.linalg.norm(normal))
        normal_max = np.einsum("i,tij,j", normal, brute_force.tensors(stress), normal).max()
        shear = by_definition(plane.shear[0], measure)
        return (shear + k * normal_max / (normal @ normal)) / (286 * np.hypot(k, 1))

    starts = sorted(brute_force.even_normals(300), key=usage)[-3:]
    options = {"xatol": 1e-3, "fatol": 1e-6}
    best = max(
        -minimize(lambda n: -usage(n), n, method="Nelder-Mead", options=options).fun for n in starts
    )
    criterion = pickle.loads(pickle.dumps(FINDLEY.configure(shear_amplitude=measure)))
    result = mx.assess([stress, rotated(stress, 1), np.roll(stress, 5, axis=0)], STEEL, criterion)
    assert result.usage[0] == pytest.approx(usage(result.normal[0]), rel=5e-5)
    assert result.usage[0] >= best * (1 - 1e-4)
    assert result.usage == pytest.approx(result.usage[0], rel=1e-4)


@pytest.mark.parametrize("name", ["findley", "matake", "papuga_pcr", "liu_zenner"])
@pytest.mark.parametrize("measure", MEASURES)
def test_no_measure_changes_a_proportional_load(name, measure):
    plain = mx.criteria()[name]
    other = plain.configure(shear_amplitude=measure)
    load = mx.harmonic(xx=mx.Wave(330, 60), xy=mx.Wave(190, 20), samples=8)
    assert mx.life(load, CURVED, other).cycles == pytest.approx(
        mx.life(load, CURVED, plain).cycles, rel=2e-3
    )


def test_damage_takes_the_measure_too():
    hull = FINDLEY.configure(shear_amplitude="hull")
    load = mx.harmonic(xx=330, xy=mx.Wave(190, phase=90), samples=16)
    life = mx.life(load, CURVED, hull).cycles
    assert life < 0.9 * mx.life(load, CURVED, FINDLEY).cycles
    assert mx.damage(np.tile(load, (2, 1)), CURVED, hull).repeats == pytest.approx(life / 2, 0.01)


def test_small_cycles_that_lower_the_inertia_are_warned_of():
    stress = np.outer([300, -300, *[50, -50] * 20], np.eye(6)[0])
    with pytest.warns(mx.MultiaxWarning, match="inertia is only 50%"):
        mx.assess(stress, STEEL, FINDLEY.configure(shear_amplitude="inertia"))


def test_configuring():
    hull = FINDLEY.configure(shear_amplitude="hull")
    assert (FINDLEY.parameters, hull.parameters) == ({}, {"shear_amplitude": "hull"})
    assert hull.configure(shear_amplitude="circle").parameters == {}
    with pytest.raises(mx.MultiaxError, match="Did you mean 'hull'"):
        FINDLEY.configure(shear_amplitude="hul")
    for name in ("robert", "crossland"):
        with pytest.warns(mx.MultiaxWarning, match="changes nothing"):
            mx.criteria()[name].configure(shear_amplitude="hull")


def test_the_prismatic_hull():
    def hull(xx, xy):
        stress = np.zeros((len(xx), 6))
        stress[:, 0], stress[:, 3] = xx, xy
        return mx.Cycle(rotated(stress + 30, 2)).deviatoric_hull[0]

    hexagon = TURN[::120]
    assert hull(3**0.5 * hexagon.real, hexagon.imag) == pytest.approx((1 + 3**0.5) / 2)
    assert hull([A, A, -A, -A], [B, -B, -B, B]) == pytest.approx(A / 3**0.5 + B)
    assert hull(A * TURN.real, B * (TURN * np.exp(1j)).real) == pytest.approx(
        np.sqrt(A**2 / 3 + B**2), rel=1e-5
    )
    assert hull([5, 5], [1, 1]) == pytest.approx(0, abs=1e-12)
    tests = {test.name: test for test in mx.datasets()["vu2010"].tests}
    found = [mx.Cycle(tests[f"T13-{i}"].load).deviatoric_hull[0] for i in range(1, 5)]
    assert found == pytest.approx([218.6, 207.4, 200.9, 209.0], abs=0.06)
