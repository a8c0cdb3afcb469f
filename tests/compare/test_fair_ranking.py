from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import multiax as mx
from support import STEEL

CROSSLAND = type(mx.criteria()["crossland"])
pytestmark = pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")


def power_of(name, exponent):
    base = type(mx.criteria()[name])

    def evaluate(self, cycle, constants):
        return np.maximum(base.evaluate(self, cycle, constants), 0) ** exponent

    return type("Power", (base,), {"evaluate": evaluate, "name": f"{name}^{exponent}"})()


@pytest.fixture(scope="module")
def limits():
    return mx.compare(["crossland", "papuga_pcr", "lamefip", "marin", "goncalves"], "limits")


@pytest.mark.parametrize("name", ["crossland", "papuga_pcr"])
def test_a_power_of_a_criterion_has_its_rank_and_figures(name):
    powers = [power_of(name, 0.25), power_of(name, 3)]
    comparison = mx.compare([name, *powers, "goncalves", "marin"], ["limits", "lives"])
    for ranking in comparison.rankings:
        if ranking.measure == "error_index":
            continue
        for power in powers:
            own, expected = (dict(ranking.figures[n], seconds=0) for n in (power.name, name))
            assert own == pytest.approx(expected, rel=2e-3, abs=2e-3)
            assert own["place"] == expected["place"]
            assert power.name in ranking.level_with[name]
            own, expected = (ranking.intervals[n]["score"] for n in (power.name, name))
            assert own == pytest.approx(expected, rel=2e-3)
    by_index = next(r for r in comparison.rankings[1:] if name in r.figures)
    assert (by_index.measure, next(iter(by_index.figures))) == ("error_index", f"{name}^0.25")


def test_the_load_error_of_one_load_and_of_a_table():
    result = mx.assess(mx.harmonic(xx=1.1 * 419), STEEL, "marin")
    assert (result.error_index, result.load_error) == pytest.approx((21, 10))
    assert mx.assess(np.zeros((2, 6)), STEEL, "marin").load_error == -100
    by_load, by_index = mx.compare(["papuga_pcr", "marin"]).rankings
    found = [r.figures[n]["rms"] for n in ("papuga_pcr", "marin") for r in (by_index, by_load)]
    assert found == pytest.approx([4.7, 6.2, 23.8, 13.0], abs=0.06)


def test_a_batch_of_materials_gives_what_each_test_gives_alone(limits):
    tests = {test.name: test for test in limits.datasets["limits"].tests}
    for row in limits.rows[::23]:
        test = tests[row["test"]]
        if not row["skipped"]:
            # Any Rm will do where the material has none: it must have made no difference.
            rm = test.material.tensile_strength or 3 * test.material.reversed_tension
            material = replace(test.material, tensile_strength=rm).with_estimates()
            alone = mx.assess(test.load, material, row["criterion"])
            assert row["load_error"] == pytest.approx(alone.load_error, abs=0.02), row


def test_each_test_counts_once(limits):
    tests = limits.datasets["limits"].tests
    tables = Counter(test.name.split()[0] for test in tests)
    # Three tables give Nishihara and Kawamoto's ten tests of hard steel under two loads.
    hard = [test for test in tests if test.material.name == "hard steel"]
    assert sum(all(test.load[:, [0, 3]].any(axis=0)) for test in hard) == 10
    assert (tables["papuga_fojtik2017"], tables["froustey_lasserre"]) == (24, 24)
    # Vu gives Froustey and Lasserre's tests twice, as his tables 4 and 10.
    assert not {"vu2010 T4-2", "vu2010 T10-12"} & {test.name for test in tests}
    keys = Counter((t.material.name, t.material.reversed_tension, t.load.tobytes()) for t in tests)
    assert max(keys.values()) == 1


def test_calibration_loads_and_estimates_are_told_apart(limits):
    rows = {row["test"]: row for row in limits.rows if row["criterion"] == "crossland"}
    for name in ("FF030", "FF031", "FF033", "FF042"):
        assert rows[f"papuga_fojtik2017 {name}"]["calibration"]
    assert rows["delahay2006 torsion"]["calibration"]
    assert [rows[n]["strengths"] for n in ("vu2010 T1-1", "bohme2026 BaB-1", "vu2010 T2-9")] == [
        "no mean",
        "measured",
        "estimated",
    ]
    errors = np.array([row["load_error"] for row in rows.values() if not row["calibration"]])
    figures = limits.rankings[0].figures["crossland"]
    assert [figures[key] for key in ("tests", "rms", "score")] == pytest.approx(
        [len(errors), *[np.sqrt(np.mean(errors**2))] * 2]
    )


def test_intervals_are_those_of_resampled_materials(limits):
    ranking, squares = limits.rankings[0], {}
    for row in limits.rows:
        if row["criterion"] == "crossland" and not row["calibration"]:
            squares.setdefault(row["material"], []).append(row["load_error"] ** 2)
    groups, rng = list(squares.values()), np.random.default_rng(5)
    drawn = [
        np.concatenate([groups[i] for i in rng.integers(len(groups), size=len(groups))]).mean()
        for _ in range(3000)
    ]
    expected = np.sqrt(np.quantile(drawn, [0.025, 0.975]))
    assert ranking.intervals["crossland"]["rms"] == pytest.approx(expected, rel=0.04)
    assert "papuga_pcr" in ranking.level_with["goncalves"]
    assert "marin" not in ranking.level_with["goncalves"]
    assert not mx.compare("crossland", "froustey_lasserre").rankings[0].intervals


def test_a_few_skips_stay_in_sight_and_gain_nothing(limits):
    figures = limits.rankings[0].figures["lamefip"]
    assert figures["tests"] < limits.rankings[0].tests
    assert figures["score"] >= figures["rms"]

    class Choosy(CROSSLAND):
        name = "choosy"

        def evaluate(self, cycle, constants):
            cycle.refuse(cycle.deviatoric_hull > 1.35 * cycle.deviatoric_amplitude, "too round")
            return super().evaluate(cycle, constants)

    figures = mx.compare([Choosy(), "crossland"], "vu2010").rankings[0].figures
    assert figures["choosy"]["rms"] < 0.9 * figures["crossland"]["rms"]
    assert figures["choosy"]["score"] >= figures["crossland"]["score"] - 1e-9


def test_a_strength_that_matters_is_never_stood_in_for():
    rows = mx.compare(["mcdiarmid_1991", "marin"], "khalij2017", estimate=True).rows
    reasons = {row["criterion"]: row["skipped"] for row in rows if row["test"] == "2"}
    assert "needs tensile_strength" in reasons["mcdiarmid_1991"]
    assert reasons["marin"] == ""


class Free(mx.Criterion):
    name = "free"
    requires = ("reversed_torsion",)
    on_amplitude, on_mean, idle = 0.1, 0.1, 1.0

    def evaluate(self, cycle, material):
        pressure = self.on_amplitude * cycle.hydrostatic_amplitude
        pressure += self.on_mean * cycle.hydrostatic_mean
        return (cycle.deviatoric_amplitude + pressure) / material.reversed_torsion


def made_tests(name, on_amplitude, on_mean):
    material = mx.Material(name, reversed_torsion=250)
    for normal, mean in ((100, 0), (300, 0), (200, 300), (100, 500)):
        shear = np.sqrt((250 - (on_amplitude * normal + on_mean * mean) / 3) ** 2 - normal**2 / 3)
        waves = {"xx": mx.Wave(normal, mean), "xy": mx.Wave(shear)}
        yield mx.FatigueTest(f"{name} {normal} {mean}", material, waves)


def test_several_parameters_are_fitted_and_tried_on_materials_left_out():
    alike = mx.Dataset("made", (*made_tests("A", 0.3, 0.5), *made_tests("B", 0.3, 0.5)))
    fit = mx.fit_parameters(Free(), ["on_amplitude", "on_mean"], alike)
    assert fit.values == pytest.approx({"on_amplitude": 0.3, "on_mean": 0.5}, abs=1e-4)
    assert (fit.criterion.on_mean, fit.left_out_error) == pytest.approx((0.5, 0), abs=1e-3)

    # Each material is judged by the other's constant, and the joint fit lies half way.
    unlike = mx.Dataset("made", (*made_tests("A", 0.3, 0.5), *made_tests("B", 0.3, 0.3)))
    fit = mx.fit_parameters(Free(), {"on_amplitude": (0, 1), "on_mean": None}, unlike)
    miss = np.sqrt(np.mean((100 * 0.2 * np.array([0, 0, 300, 500]) / 750) ** 2))
    assert (fit.rms_error, fit.left_out_error) == pytest.approx((miss / 2, miss), rel=1e-3)
    assert fit.left_out == pytest.approx({"A": miss, "B": miss}, rel=1e-3)
    with pytest.raises(mx.MultiaxError, match="cannot fix idle"):
        mx.fit_parameters(Free(), ["on_mean", "idle"], alike)
    with pytest.raises(mx.MultiaxError, match="Did you mean 'on_mean'"):
        mx.fit_parameters(Free(), {"on_meen": (0, 1)}, alike)
