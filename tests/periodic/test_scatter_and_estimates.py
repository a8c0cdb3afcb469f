from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import multiax as mx
from support import CURVED, STEEL

SPREAD = np.sqrt(np.log(1 + 0.05**2))
LEVELS = [0.1, 0.5, 0.9]


def test_estimates_are_made_on_request_and_marked():
    bare = replace(STEEL, repeated_tension=None, repeated_torsion=None)
    full = bare.with_estimates()
    s0 = 4 * 419 * 850 / (419 + 1700)
    assert (full.repeated_tension, full.repeated_torsion) == pytest.approx(
        (s0, 4 * 286 / (1 + 838 / s0))
    )
    load = mx.harmonic(xx=100)
    assert [mx.assess(load, full, name).estimated for name in ("findley", "robert")] == [
        (),
        ("repeated_tension",),
    ]
    assert STEEL.with_estimates() == STEEL


def test_estimated_curves_follow_the_others():
    full = replace(CURVED, repeated_tension=None).with_estimates()
    s0 = 4 * 419 * 1400 / (419 + 2800)
    result = mx.life(mx.harmonic(xx=mx.Wave(s0 / 2, s0 / 2)), full, "robert")
    assert (result.cycles, full.repeated_tension.life(s0)) == pytest.approx((1e5, 1e5), rel=1e-4)
    assert result.estimated == ("repeated_tension",)


def test_usage_in_torsion_is_log_normal():
    loads = [mx.harmonic(xy=s, samples=4) for s in (143, 286)]
    result = mx.scatter(loads, STEEL, "crossland", {"reversed_torsion": 0.05}, samples=600, seed=1)
    expected = np.outer(np.exp(SPREAD * norm.ppf(LEVELS)), [0.5, 1])
    assert result.quantiles(LEVELS) == pytest.approx(expected, rel=0.01)
    again = mx.scatter(
        loads, STEEL, "crossland", {"reversed_torsion": 0.05}, samples=600, seed=1, workers=1
    )
    np.testing.assert_array_equal(again.values, result.values)


def test_life_follows_the_same_draws():
    load, options = mx.harmonic(xx=419, samples=4), {"samples": 30, "correlation": 1}
    usages = mx.scatter(load, CURVED, "crossland", 0.05, cycles=1e5, **options).values
    lives = mx.scatter(load, CURVED, "crossland", 0.05, quantity="life", **options).values
    assert np.std(usages) > 0.03
    assert lives == pytest.approx(1e5 * usages**-9.0, rel=1e-5)


def test_draws_with_no_constants_are_counted():
    with pytest.warns(mx.MultiaxWarning, match="have no constants"):
        result = mx.scatter(mx.harmonic(xx=300, samples=4), STEEL, "findley", 0.3, samples=60)
    assert 0 < np.isnan(result.values).sum() < 30
    assert np.isfinite(result.quantiles()).all()


@pytest.mark.parametrize(
    ("variation", "message"), [(5, "fraction"), ({"reversed_tensio": 0.1}, "Did you mean")]
)
def test_bad_variation(variation, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.scatter(mx.harmonic(xx=300), STEEL, "crossland", variation)
