from pathlib import Path

import pytest

from support import TESTS

MATERIAL = ("--material", TESTS / "samples" / "material_v1.toml")


@pytest.fixture(autouse=True)
def history(multiax):
    Path("load.csv").write_text("sxx\n" + "419\n-419\n" * 4)


def test_life(multiax):
    (result,) = multiax.json("life", "load.csv", *MATERIAL, "-c", "findley")["results"]
    assert result["cycles"] == pytest.approx(1e5, rel=1e-5)
    assert "100,000" in multiax.text("life", "load.csv", *MATERIAL, "-c", "crossland")


def test_damage_lists_the_worst_cycles(multiax):
    arguments = ("damage", "load.csv", *MATERIAL, "-c", "crossland", "--top", 2)
    (result,) = multiax.json(*arguments)["results"]
    assert (result["repeats"], result["counted_cycles"]) == (pytest.approx(25_000), 4)
    assert [cycle["damage"] for cycle in result["worst_cycles"]] == pytest.approx([1e-5] * 2)
    assert "25.0%" in multiax.text(*arguments)


def test_a_law_takes_parameters_or_reports_its_fit(multiax):
    arguments = ("damage", "load.csv", *MATERIAL, "-c", "crossland", "--law")
    (result,) = multiax.json(*arguments, "chaboche:beta=6,m0=2500,a=0.8,endurance_limit=300")[
        "results"
    ]
    assert result["repeats"] == pytest.approx((850 - 419) / 119 / 0.8 / 7 * (2500 / 419) ** 6 / 4)
    assert "fitted, with lives within a factor of" in multiax.text(*arguments, "tikri")


def test_bad_input(multiax):
    Path("plain.toml").write_text("reversed_tension = 419\nreversed_torsion = 286\n")
    assert "no S-N curve" in multiax.error("life", "load.csv", "-m", "plain.toml")
    assert "--plane" in multiax.error("damage", "load.csv", *MATERIAL, "--plane", "x")
