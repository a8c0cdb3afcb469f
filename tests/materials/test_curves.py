import numpy as np
import pytest

import multiax as mx

LIVES = np.logspace(2, 6.9, 12)


def test_basquin():
    curve = mx.Basquin(strength=400, at=1e5, slope=2, knee=1e7)
    assert curve([1e3, 1e5, 1e7, 1e9, np.inf]) == pytest.approx([4000, 400, 40, 40, 40])
    assert curve.life([4000, 41, 39, 0]) == pytest.approx(
        [1e3, 1e5 * (400 / 41) ** 2, np.inf, np.inf]
    )
    assert type(curve(1e5)) is float


def test_bastenaire():
    curve = mx.Bastenaire(a=3e7, b=250, c=2.5, endurance_limit=280)
    stress = np.array([280.001, 300, 500, 900])
    cycles = 3e7 / (stress - 280) * np.exp(-(((stress - 280) / 250) ** 2.5))
    assert curve(cycles) == pytest.approx(stress, rel=1e-12)
    assert curve.life([*stress, 280, 100]) == pytest.approx([*cycles, np.inf, np.inf])
    assert curve(np.inf) == 280


def test_a_table_is_straight_in_log_log_and_extends_its_ends():
    curve = mx.SNTable([1e6, 1e2, 1e4], [100, 1600, 400 * 2**0.5])
    assert curve([1e5, 1e8, 1]) == pytest.approx([200 * 2**0.25, 25 / 2**0.5, 3200 * 2**0.5])
    assert curve.life(curve(LIVES)) == pytest.approx(LIVES)
    flat = mx.SNTable([1e4, 1e6, 1e7], [400, 200, 200])
    assert (flat(np.inf), flat.life(199), flat.life(200)) == (200, np.inf, pytest.approx(1e6))


def test_fits_recover_their_curves():
    line = mx.Basquin(419, 1e5, 9, knee=1e7)
    assert mx.Basquin.fit([*LIVES, 1e9], line([*LIVES, 1e9]), knee=1e7)(LIVES) == pytest.approx(
        line(LIVES)
    )
    bent = mx.Bastenaire(3e7, 250, 2.5, 280)
    assert vars(mx.Bastenaire.fit(LIVES, bent(LIVES))) == pytest.approx(vars(bent), rel=1e-4)


def test_basquin_fits_the_life_to_the_stress():
    fitted = mx.Basquin.fit([1e3, 1e5, 1e6, 1e8], [1000, 1000, 100, 100])
    assert fitted.life([1000, 100]) == pytest.approx([1e4, 1e7])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: mx.Basquin(400, 1e5, -9), "rises with N"),
        (lambda: mx.Basquin(400, 1e5, 0.11), "give its inverse"),
        (lambda: mx.Basquin(400, 0, 9), "at must be positive"),
        (lambda: mx.Basquin.fit([1e4, 1e5], [300, 400]), "rises with N"),
        (lambda: mx.Basquin.fit([1e4, 1e5], [300, 300]), "2 or more different"),
        (lambda: mx.Basquin.fit([1e4, 1e5], [300]), "one length"),
        (lambda: mx.SNTable([1e4, 1e5, 1e6], [400, 300, 310]), "rises with N: from 300"),
        (lambda: mx.SNTable([1e4, 1e4], [400, 300]), "two strengths at 10000"),
        (lambda: mx.Bastenaire(1e7, 200, -1, 300), "c must be positive"),
        (lambda: mx.Basquin(400, 1e5, 9)(0), "cycles must be positive"),
    ],
)
def test_bad_curves(build, message):
    with pytest.raises(mx.MultiaxError, match=message):
        build()
