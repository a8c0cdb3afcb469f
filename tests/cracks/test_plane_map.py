import numpy as np
import pytest

import brute_force
import multiax as mx
from brute_force import F, T
from support import CURVED, STEEL, noise, published, rotated, rotation

K = (2 * T - F) / (2 * np.sqrt(T * (F - T)))
CONE = np.arctan(1 / K) / 2  # between the load axis and Findley's planes


@pytest.mark.parametrize(
    ("method", "within", "expected"),
    [("variance", 0, 0.961), ("robert", 0, 0.877), ("robert", 0.01, 0.91)],
)
def test_bedkowski_planes(method, within, expected):
    dots = []
    for row, material, load in published("bedkowski1997"):
        observed = np.array([float(row[f"observed_n{axis}"]) for axis in "xyz"])
        planes = mx.fracture_planes(load, material, method, within=within)
        dots.append(np.abs(planes @ observed).max() / np.linalg.norm(observed))
    assert len(dots) == 86
    assert np.mean(dots) == pytest.approx(expected, abs=0.005 if within else 0.002)


def test_a_ring_comes_back_sampled_with_its_average_normal():
    load, axis = rotated(mx.harmonic(xx=419), 1), rotation(1)[:, 0]
    planes = mx.fracture_planes(load, STEEL, "findley")
    assert np.abs(planes @ axis) == pytest.approx(np.cos(CONE), abs=1e-4)
    assert 0.8 < 360 * np.sin(CONE) / len(planes) < 1.3
    plane_map = mx.plane_map(load, STEEL, "findley")
    (peak,) = plane_map.peaks
    assert (peak.value, abs(peak.normal @ axis)) == pytest.approx((1, 1), abs=1e-5)
    assert len(peak.ring) == len(planes)
    assert plane_map.secondary_peaks == []


def test_separate_ties_and_secondary_peaks():
    assert len(mx.fracture_planes(mx.harmonic(xy=286), STEEL, "findley")) == 4
    load = mx.harmonic(xy=286, xx=mx.Wave(0, mean=100))
    plane_map = mx.plane_map(load, STEEL, "findley")
    findley = brute_force.indicators()["findley"]

    def slow(normals):
        return findley(brute_force.on_planes(load[90::180], normals))

    assert plane_map.values == pytest.approx(slow(plane_map.normals), abs=1e-9)
    angles = np.radians(np.arange(0, 90, 0.01))
    values = slow(np.c_[np.cos(angles), np.sin(angles), 0 * angles])
    assert [p.value for p in plane_map.peaks] == pytest.approx([values[:4500].max()] * 2, rel=1e-6)
    assert [p.value for p in plane_map.secondary_peaks] == pytest.approx(
        [values[4500:].max()] * 2, rel=1e-5
    )


def test_within_admits_the_whole_band():
    planes = mx.fracture_planes(mx.harmonic(xx=419), STEEL, "findley", within=0.01)
    angles = np.arccos(np.abs(planes[:, 0]))
    half_width = np.arccos(1 - 0.01 * (1 + K / np.hypot(K, 1))) / 2
    assert (angles.min(), angles.max()) == pytest.approx(
        (CONE - half_width, CONE + half_width), abs=3e-3
    )


def test_a_shear_plane_criterion_picks_among_its_ties():
    planes = mx.fracture_planes(mx.harmonic(xy=250, xx=mx.Wave(0, mean=200)), STEEL, "matake")
    np.testing.assert_allclose(planes, [[1, 0, 0]], atol=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_variance_matches_a_search_over_plane_and_direction(seed):
    history, big_k = noise(9, seed), np.sqrt((F / (2 * T - F)) ** 2 - 1)

    def slow(normals):
        q = brute_force.on_planes(history, normals)
        turns = np.exp(1j * np.radians(np.arange(0, 360, 2)))[:, None, None]
        return (2 * ((turns * q.shear).real + big_k * q.sa_t) / (1 + big_k)).std(axis=2).max(axis=0)

    values, normals = brute_force.local_maxima(slow, count=1000, starts=4)
    peaks = mx.plane_map(history, STEEL, "variance").peaks  # h and s + K h can swap roles
    assert [peak.value for peak in peaks] == pytest.approx([values[0]] * 2, rel=1e-4)
    assert max(abs(peak.normal @ normals[0]) for peak in peaks) == pytest.approx(1, rel=1e-4)


def test_uneven_steps_weight_the_variance(tmp_path):
    rows = [(t, 100 * (-1) ** t, 0) for t in range(40)] + [
        (100 * t, 0, 100 * (-1) ** t) for t in range(1, 5)
    ]
    np.savetxt(tmp_path / "h.csv", rows, header="time sxx syy")
    history = mx.read_history(tmp_path / "h.csv")
    assert abs(mx.fracture_planes(2 * history, STEEL, "variance")[0, 1]) > 0.9
    assert abs(mx.fracture_planes(np.array(history), STEEL, "variance")[0, 0]) > 0.9


def test_a_map_of_damage():
    history = np.tile(mx.harmonic(xy=270, samples=8), (2, 1))
    plane_map = mx.plane_map(history, CURVED, "findley", law="miner")
    assert [peak.value for peak in plane_map.peaks] == pytest.approx([2e-5] * 4, rel=1e-3)
    some = plane_map.values.argsort()[[-1, -30, 0]]
    expected = [
        mx.damage(history, CURVED, "findley", planes=n).damage for n in plane_map.normals[some]
    ]
    assert plane_map.values[some] == pytest.approx(expected)
    (ring,) = mx.plane_map(mx.harmonic(yy=419, samples=4), CURVED, "findley", law="miner").peaks
    assert abs(ring.normal[1]) == pytest.approx(1, abs=1e-3)


def test_with_no_load_every_plane_ties():
    assert mx.plane_map(np.zeros((3, 6)), STEEL, "findley").peaks == []
    assert len(mx.fracture_planes(np.zeros((3, 6)), STEEL, "variance")) > 20_000


@pytest.mark.parametrize(
    ("stress", "method", "options", "message"),
    [
        (noise(3, 0), "crossland", {}, "no critical plane"),
        (noise(3, 0), "deviatoric", {}, "does not predict a crack plane"),
        (noise(3, 0), "varience", {}, "Did you mean 'variance'"),
        (noise(3, 0), "robert", {"within": 5}, "fraction"),
        (noise(3, 0, (2,)), "robert", {}, "one point"),
    ],
)
def test_bad_input(stress, method, options, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.fracture_planes(stress, STEEL, method, **options)


def test_a_composed_criterion_is_mapped_in_usage():
    assert mx.plane_map(mx.harmonic(xx=300, samples=4), STEEL, "caim").maximum == pytest.approx(
        300 / 419
    )
