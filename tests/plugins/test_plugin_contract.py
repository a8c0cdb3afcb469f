import numpy as np
import pytest

import brute_force
import multiax as mx
from support import STEEL, noise, waves


def plane_criterion(formula, **attributes):
    methods = {"name": "mine", "indicator": lambda self, plane, constants: formula(plane)}
    return type("Mine", (mx.PlaneCriterion,), methods | attributes)()


@pytest.mark.parametrize(
    "stress", [noise(11, 0), mx.harmonic(xx=mx.Wave(90, 30), xy=40, samples=12)]
)
def test_every_plane_quantity_matches_its_definition(stress):
    checked = []

    def spy(plane):
        slow = brute_force.on_planes(stress, plane.normal[:, :, 0].T)
        pairs = [
            (plane.shear_amplitude, slow.ta),
            (plane.shear_mean, slow.tm),
            (plane.normal_amplitude, slow.sa),
            (plane.normal_mean, slow.sm),
            (plane.normal_max, slow.smax),
            (plane.normal_min, slow.sm - slow.sa),
            (plane.normal_history.max(axis=0), slow.smax),
            (np.hypot(*plane.shear_history)[4], abs(slow.shear[:, 4])),
            (plane.normal_max + plane.hydrostatic_history[2], slow.smax + slow.p_t[2]),
            (plane.normal_max + plane.invariants.hydrostatic_min, slow.smax + slow.p_t.min()),
        ]
        u, v = plane.shear_history
        pairs.append((plane.shear_amplitude_along(30), np.ptp(3**0.5 * u + v, axis=0)[:, 0] / 4))
        for shear in (0.7, -0.7):
            terms = shear * slow.ta_t - 0.3 * slow.sa_t + 0.2 * slow.p_t
            pairs.append((plane.peak(shear=shear, normal=-0.3, hydrostatic=0.2), terms.max(axis=1)))
        for fast, expected in pairs:
            np.testing.assert_allclose(fast[:, 0], expected, atol=2e-3)
        checked.append(len(slow.ta))
        return plane.shear_amplitude

    mx.Cycle(stress).mean(spy)
    assert sum(checked) > 500


def test_reductions_compose_and_see_invariants():
    class Composed(mx.Criterion):
        name = "composed"
        requires = ("yield_strength",)

        def evaluate(self, cycle, material):
            largest = cycle.maximum(lambda p: p.shear_amplitude + cycle.hydrostatic_max)
            rms = np.sqrt(cycle.mean(lambda p: p.normal_amplitude**2))
            return (largest + rms) / material.yield_strength

    material = mx.Material(extra={"yield_strength": 810})
    result = mx.assess([mx.harmonic(xx=s) for s in (100, 300)], material, Composed())
    assert result.usage == pytest.approx(np.array([100, 300]) * (1 / 2 + 1 / 3 + 5**-0.5) / 810)
    assert abs(result.normal[:, 0]) == pytest.approx([0.5**0.5] * 2, abs=1e-4)


def test_an_undeclared_nonlinear_formula_gets_the_right_safety_factor():
    squared = plane_criterion(lambda p: (p.shear_amplitude / 200) ** 2)
    assert mx.assess(mx.harmonic(xy=50), STEEL, squared).safety_factor == pytest.approx(4)
    kinked = plane_criterion(
        lambda p: np.maximum(p.shear_amplitude / 200, p.shear_amplitude / 50 - 2)
    )
    assert mx.assess(mx.harmonic(xy=50), STEEL, kinked).safety_factor == pytest.approx(3)
    bounded = plane_criterion(lambda p: 0.9 * np.tanh(p.shear_amplitude / 200))
    assert mx.assess(mx.harmonic(xy=50), STEEL, bounded).safety_factor == np.inf


def test_a_formula_may_work_in_place():
    def doubled(plane):
        shear = plane.shear_amplitude
        shear *= 2
        return shear - plane.shear_amplitude

    assert mx.assess(mx.harmonic(xy=50), STEEL, plane_criterion(doubled)).usage == pytest.approx(50)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda p: np.sqrt(p.normal_max), "returned NaN at point 1 on the plane"),
        (lambda p: p.peak(shear=np.nan), "returned NaN"),
        (lambda p: p.shear_amplitude.max(axis=0), "returned the wrong shape"),
        (lambda p: 1.0, "returned the wrong shape"),
        (lambda p: None, "returned None"),
        (lambda p: p.shear_amplitud, "failed with AttributeError"),
    ],
)
def test_a_faulty_formula_is_named(formula, message):
    stress = np.array([waves(9, 0), waves(9, 0)])
    stress[..., :3] += [[[2000]], [[-2000]]]
    with pytest.raises(mx.PluginError, match=f"criterion 'mine' {message}"):
        mx.assess(stress, STEEL, plane_criterion(formula))


def test_nan_constants_mean_that_none_exist():
    criterion = plane_criterion(
        lambda p: p.shear_amplitude,
        requires=("reversed_tension",),
        calibrate=lambda self, material: {"a": np.log(-material.reversed_tension)},
    )
    with pytest.raises(mx.NotApplicableError, match=r"no constants.*reversed_tension 419"):
        mx.assess(noise(3, 0), STEEL, criterion)


def test_configure_copies_and_checks():
    star = mx.criteria()["crossland_star"]
    assert star.configure(n=0.5).parameters == {"n": 0.5}
    assert star.parameters == {"n": 1 / 32}
    for parameters in ({"m": 1}, {"n": np.nan}, {"n": "half"}):
        with pytest.raises(mx.MultiaxError, match="parameter"):
            star.configure(**parameters)
