import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import TESTS

ARGUMENTS = ("assess", "load.csv", "--material", "steel.toml")


@pytest.fixture(autouse=True)
def files(multiax):
    Path("load.csv").write_text("time,Sxy\n0,143\n1,-143\n")
    Path("steel.toml").write_text(
        'name = "[red]"\nreversed_tension = 419\nreversed_torsion = 286\n'
    )


def test_json(multiax):
    output = multiax.json(
        *ARGUMENTS, "--criterion", "findley,crossland", "-c", "crossland_star:n=1"
    )
    assert [r["criterion"] for r in output["results"]] == ["findley", "crossland", "crossland_star"]
    for result in output["results"]:
        assert [result[key] for key in ("usage", "safety_factor", "error_index")] == pytest.approx(
            [0.5, 2, -50]
        )
    assert output["history"]["columns"] == {"time": "time", "xy": "Sxy"}
    assert output["history"]["proportional"]


def test_the_table_runs_all_criteria_that_apply(multiax):
    text = multiax.text(*ARGUMENTS)
    assert "matake" in text
    assert "0.5000" in text
    assert "xy from 'Sxy'" in text
    assert "[red]" in text
    assert "skipped: criterion 'robert' needs repeated_tension" in text


def test_infinity_stays_valid_json(multiax):
    Path("load.csv").write_text("sxx\n0\n")
    assert multiax.json(*ARGUMENTS, "-c", "findley")["results"][0]["safety_factor"] == "Infinity"


def test_the_example_is_a_published_test(multiax):
    robert, fogue = multiax.json("assess", "--example", "-c", "robert,fogue")["results"]
    assert (robert["usage"], fogue["usage"]) == pytest.approx((1.078, 1.018), abs=0.002)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("assess", "none.csv", "-m", "steel.toml"), "cannot read none.csv"),
        (("assess", "load.csv"), "--material"),
        (("assess", "load.csv", "-m", "load.csv"), "not valid TOML"),
        ((*ARGUMENTS, "-c", "robert"), "needs repeated_tension"),
        ((*ARGUMENTS, "-c", "dangvan"), "Did you mean 'dang_van'"),
    ],
)
def test_bad_input_gets_one_line(multiax, arguments, message):
    assert message in multiax.error(*arguments)


def test_plugins_lists_sources_and_ranges(multiax):
    text = multiax.text("plugins")
    assert "Findley 1957" in text
    assert "0.5 < reversed_torsion/reversed_tension < 1" in text


def test_json_keeps_the_keys_of_its_stored_version(multiax):
    stored = json.loads((TESTS / "samples" / "assess_v1.json").read_text())
    output = multiax.json(*ARGUMENTS, "-c", "findley")
    assert stored.keys() <= output.keys()
    assert stored["results"][0].keys() <= output["results"][0].keys()


@pytest.mark.parametrize("encoding", ["cp932", "ascii"])
def test_the_help_on_a_console_that_lacks_its_signs(encoding):
    command = [sys.executable, "-m", "multiax", "assess", "--help"]
    shown = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert b"--rosette" in shown
