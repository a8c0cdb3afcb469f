import numpy as np
import pytest

import multiax as mx
from support import STEEL, noise, published

STAR = mx.criteria()["crossland_star"]
TABLE_15 = {
    f"T{table}-{n}"
    for table, ns in {2: (6, 7, 9), 3: (8, 9, 11, 13), 4: (4, 5, 6, 8, 9)}.items()
    for n in ns
}


@pytest.mark.parametrize(("root", "count"), [(2, 5), (4, 6), (8, 7), (16, 8), (32, 8)])
def test_tsapi_table_15(root, count):
    errors = [
        mx.assess(load, material, STAR.configure(n=1 / root)).error_index
        for row, material, load in published("vu2010")
        if row["test"] in TABLE_15
    ]
    assert len(errors) == 12
    assert np.sum(np.abs(errors) <= 5) == count


@pytest.mark.parametrize("lag", [0.5, 30, 90])
def test_closed_form_however_the_period_is_sampled(lag):
    shear = 150 * abs(np.cos(np.radians(lag - 1)) + np.sin(np.radians(lag - 1))) ** (1 / 32)
    expected = (np.hypot(300 / 3**0.5, shear) + (286 / 419 - 3**-0.5) * 350) / 286
    load = mx.harmonic(xx=mx.Wave(300, mean=50), xy=mx.Wave(150, mean=20, phase=lag))
    for variant in (load, np.roll(load, 77, 0), np.tile(load, (3, 1)), np.r_[load, load[:1]]):
        assert mx.assess(variant, STEEL, STAR).usage == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "load", [mx.harmonic(xx=300, yy=-80, xy=-90), noise(2, 0), noise(1, 0), np.zeros((9, 6))]
)
def test_in_phase_it_is_crossland(load):
    assert mx.assess(load, STEEL, STAR).usage == mx.assess(load, STEEL, "crossland").usage


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"xy": mx.Wave(100, phase=120)}, "0 to 90"),
        ({"xy": mx.Wave(100, phase=-30)}, "0 to 90"),
        ({"xy": mx.Wave(100, frequency=2)}, "one harmonic"),
        ({"xy": mx.Wave(100, shape="triangle")}, "one harmonic"),
        ({"yy": mx.Wave(100, phase=60)}, "among themselves"),
    ],
)
def test_other_loads_are_refused_by_name(other, reason):
    with pytest.raises(mx.NotApplicableError, match=f"crossland_star.*{reason}"):
        mx.assess(mx.harmonic(xx=200, **other), STEEL, STAR)
