import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
import multiax as mx


def check(points):
    points = np.asarray(points, float)
    expected_centre, expected = brute_force.circle_by_enumeration(points @ [1, 1j])
    centre, radius = mx.enclosing_circle(points)
    assert radius == pytest.approx(expected, rel=1e-10, abs=1e-300)
    assert np.linalg.norm(points - centre, axis=1).max() <= expected * (1 + 1e-9)
    assert abs(centre @ [1, 1j] - expected_centre) <= 1e-6 * expected


@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=1, max_size=14))
def test_lattices_full_of_repeats_lines_and_common_circles(points):
    check(points)


@pytest.mark.parametrize("blur", [0, 1e-15, 1e-12, 1e-9, 1e-6])
@pytest.mark.parametrize("seed", range(8))
def test_nearly_degenerate_sets(seed, blur):
    rng = np.random.default_rng(seed)
    angle = rng.uniform(0, rng.choice([2, 3.2, 7]), 12)
    circle = np.c_[np.cos(angle), np.sin(angle)]
    line = np.outer(rng.normal(size=12), rng.normal(size=2))
    for points in (circle, line, np.tile(circle[:3], (4, 1)), np.r_[circle[:6], -circle[:6]]):
        check(points + blur * rng.normal(size=(12, 2)))


@pytest.mark.parametrize("count", [3, 4, 255, 256, 257, 100_001])
@pytest.mark.parametrize("size", [1e-200, 1, 1e200])
def test_regular_polygons_of_any_size(count, size):
    angle = 2 * np.pi * np.arange(count) / count
    centre, radius = mx.enclosing_circle(size * np.c_[3 + np.cos(angle), np.sin(angle) - 2])
    assert radius / size == pytest.approx(1, rel=1e-12)
    assert centre / size == pytest.approx([3, -2], rel=1e-9)


def test_a_small_set_far_from_the_origin():
    _, radius = mx.enclosing_circle(2.0**40 + np.array([[0, 0], [6, 0], [0, 8]]) / 1024)
    assert radius == pytest.approx(5 / 1024, rel=1e-12)


@pytest.mark.parametrize(
    ("points", "message"),
    [([], "empty"), ([[1, 2, 3]], r"\(n, 2\)"), ([[0, 0], [1, np.nan]], r"NaN at index \(1, 1\)")],
)
def test_bad_points(points, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.enclosing_circle(points)
