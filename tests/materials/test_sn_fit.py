"""The data are from pyLife's test suite (Robert Bosch GmbH, Apache-2.0), as are the fits."""

import numpy as np
import pytest
from scipy.stats import norm

import multiax as mx

CRACKS = {450: [34, 54, 60, 76], 400: [53, 94, 207, 227], 375: [68, 234, 396, 500, 600, 709]}
CRACKS |= {350: [170, 187, 220, 289, 309], 325: [675, 751], 300: [895]}
ROWS = [(1000 * life, level, False) for level, lives in CRACKS.items() for life in lives]
ROWS += [
    (10**7, level, True) for level, count in {350: 1, 325: 8, 300: 9}.items() for _ in range(count)
]
FIT = mx.fit_sn(*zip(*ROWS, strict=True))


def test_the_most_likely_curve():
    curve = FIT.curve
    assert (curve.slope, curve(np.inf), curve.knee) == pytest.approx(
        (6.9452, 333.571, 482_747), 2e-5
    )
    assert (FIT.life_scatter, FIT.strength_scatter) == pytest.approx((4.698, 1.1713), 1e-4)


def test_the_design_curve():
    design = FIT.design_curve(survival=0.9, confidence=0.9)
    assert (FIT.curve.life(400), design.life(400)) == pytest.approx((136_754, 44_493), 1e-4)
    assert 250 < design(np.inf) < FIT.curve(np.inf) * FIT.strength_scatter**-0.5
    assert (
        FIT.design_curve(0.99).life(400) < design.life(400) > FIT.design_curve(0.9, 0.99).life(400)
    )


def test_with_no_run_out_there_is_no_limit():
    fit = mx.fit_sn(*zip(*ROWS[:22], strict=True))
    assert (fit.curve.knee, fit.curve.slope) == (None, pytest.approx(6.9452, 1e-4))
    assert fit.strength_scatter == pytest.approx(fit.life_scatter ** (1 / fit.curve.slope))


@pytest.mark.parametrize("scatter", [0, 0.1])
def test_levels_with_one_outcome_each(scatter):
    levels, stopped = np.array([400, 370, 340, 310, 300, 285]), np.arange(6) > 3
    lives = np.where(
        stopped, 1e7, 1e5 * (400 / levels) ** 8 * 10 ** (scatter * (-1) ** np.arange(6))
    )
    fit = mx.fit_sn(lives, levels, stopped)
    trials, deviation = np.geomspace(280, 330, 5001), np.log10(fit.strength_scatter) / 2.5631
    if scatter:
        scores = np.where(stopped, -1, 1) * np.log10(levels / trials[:, None]) / deviation
        expected = trials[norm.logcdf(scores).sum(axis=1).argmax()]
    assert fit.curve(np.inf) == pytest.approx(expected if scatter else (300 * 310) ** 0.5, 1e-4)


def test_a_test_that_was_broken_off_shows_no_limit():
    with pytest.warns(mx.MultiaxWarning, match="1 run-outs were stopped before"):
        fit = mx.fit_sn(*zip(*ROWS, (5000, 450, True), strict=True))
    assert fit.curve == FIT.curve


def test_files_and_the_command_line(multiax, tmp_path):
    lines = [
        f"{life},{level},{'run-out' if stopped else 'failed'}" for life, level, stopped in ROWS
    ]
    (tmp_path / "sn.csv").write_text("\n".join(["cycles,strength,status", *lines]))
    assert mx.fit_sn(*mx.read_sn_points("sn.csv", run_outs=True)).curve == FIT.curve
    for keys, life in (("", 136_754), (", survival = 0.9, confidence = 0.9", 44_493)):
        (tmp_path / "m.toml").write_text(
            f"reversed_tension = {{ curve = 'basquin', file = 'sn.csv'{keys} }}"
        )
        material = mx.read_material("m.toml")
        assert material.reversed_tension.life(400) == pytest.approx(life, 1e-4)
        assert "22 cracks and 18 run-outs" in material.provenance.notes[0]
    assert "44,49" in multiax.text("fit-sn", "sn.csv")
    assert multiax.json("fit-sn", "sn.csv")["curve"]["slope"] == pytest.approx(6.9452, 1e-4)


@pytest.mark.parametrize(
    ("run_outs", "message"),
    [([0, 1], "each of the 3"), ([0, 0, 2], "true or false"), ([0, 1, 1], "at least 2")],
)
def test_bad_input(run_outs, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.fit_sn([1e4, 1e5, 1e6], [500, 400, 300], run_outs)
