from collections import Counter

import numpy as np
import pytest
import rainflow as package
from hypothesis import given
from hypothesis import strategies as st

import multiax as mx


def counts(cycles):
    total = Counter()
    for cycle in cycles:
        total[cycle.range, cycle.mean] += cycle.count
    return total


def test_astm_e1049():
    cycles = mx.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    totals = {size: cycles.count[cycles.range == size].sum() for size in cycles.range}
    assert totals == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert cycles.mean.tolist() == cycles["mean"].tolist() == [-0.5, -1, 1, 1, 0.5, 0, 1]


@pytest.mark.parametrize("size", [3, 4, 50, 2049, 20_000])
@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_the_rainflow_package(size, seed):
    signal = np.random.default_rng(seed).normal(size=size).cumsum()
    np.testing.assert_allclose(mx.rainflow(signal).tolist(), list(package.extract_cycles(signal)))


@given(st.lists(st.integers(-3, 3), min_size=3, max_size=40).filter(lambda s: len(set(s)) > 1))
def test_ties_and_plateaus(signal):
    cycles = mx.rainflow(signal)
    assert [c[:3] for c in cycles.tolist()] == [c[:3] for c in package.extract_cycles(signal)]
    for index in (*cycles.start, *cycles.end):
        assert index == 0 or signal[index - 1] != signal[index]


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=30), st.integers(0, 30))
def test_the_repeated_residue_is_what_one_more_pass_adds(signal, shift):
    cycles = mx.rainflow(np.roll(signal, shift), residue="repeat")
    assert (cycles.count == 1).all()
    assert counts(cycles) == counts(mx.rainflow(signal * 4)) - counts(mx.rainflow(signal * 3))


@pytest.mark.parametrize(
    ("signal", "half", "repeat"),
    [
        ([], [], []),
        ([2, 2, 2], [], []),
        ([1, 4], [(3, 2.5, 0.5, 0, 1)], [(3, 2.5, 1, 1, 0)]),
        ([5, 3, 2, 1, 1], [(4, 3, 0.5, 0, 3)], [(4, 3, 1, 0, 3)]),
    ],
)
def test_constant_monotonic_and_two_point_signals(signal, half, repeat):
    assert mx.rainflow(signal).tolist() == half
    assert mx.rainflow(signal, "repeat").tolist() == repeat


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, np.nan, 0],), "NaN at index 2"),
        ((np.ma.masked_equal([1, 7, 0], 7),), "masked value at index 1"),
        ((np.ones((3, 2)),), "shape"),
        (([1, 2], "drop"), "residue"),
    ],
)
def test_bad_signals(arguments, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.rainflow(*arguments)
