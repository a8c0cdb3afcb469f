import json
import os
import re

import pytest

from support import HELPERS, ROOT, TESTS, add_distribution, run_python

MY_FINDLEY = (TESTS / "samples" / "my_findley.py").read_text()
HOOK = "import multiax as mx\n@mx.hookimpl\n"
BROKEN = {
    "fails_on_import": "import no_such_module",
    "exits": "raise SystemExit(1)",
    "hook_raises": HOOK + "def multiax_criteria(): return 1 / 0",
    "hook_misspelt": HOOK + "def multiax_criterion(): return []",
    "hook_has_arguments": HOOK + "def multiax_criteria(x): return []",
    "gives_a_class": HOOK + "def multiax_criteria(): return [mx.Criterion]",
    "has_no_hook": "x = 1",
}


def assess(folder, *criteria):
    options = [f"--criterion={name}" for name in criteria]
    return run_python("-m", "multiax", "assess", "--example", "--json", *options, PYTHONPATH=folder)


def test_a_third_party_plugin_works_beside_broken_ones(tmp_path):
    for name, source in {"third_party": MY_FINDLEY, **BROKEN}.items():
        add_distribution(tmp_path, name, source)
    output = json.loads(assess(tmp_path, "my_findley", "findley").stdout)
    theirs, ours = output["results"]
    assert theirs["usage"] == ours["usage"] == pytest.approx(1.078, abs=0.002)
    assert sorted(re.search(r"from (\w+)", w)[1] for w in output["warnings"]) == sorted(BROKEN)

    missing = assess(tmp_path, "theirs")
    assert missing.returncode == 2
    assert "No module named 'no_such_module'" in missing.stderr

    listed = json.loads(
        run_python("-m", "multiax", "plugins", "--json", PYTHONPATH=tmp_path).stdout
    )
    (facts,) = (each for each in listed["criteria"] if each["name"] == "my_findley")
    assert facts["distribution"] == "third_party 1.0"
    assert facts["calibrated_on"] == ["reversed_tension", "reversed_torsion"]


def test_two_plugins_with_one_name_are_both_named(tmp_path):
    add_distribution(tmp_path, "rival", MY_FINDLEY.replace("my_findley", "findley"))
    clash = assess(tmp_path, "findley")
    assert clash.returncode == 2
    assert re.search(r"Findley from multiax .* and rival.MyFindley from rival", clash.stderr)
    assert assess(tmp_path, "robert").returncode == 0


def test_a_later_built_in_leaves_a_third_party_its_name(tmp_path):
    add_distribution(tmp_path, "older", MY_FINDLEY.replace("my_findley", "morel"))
    theirs, findley = json.loads(assess(tmp_path, "morel", "findley").stdout)["results"]
    assert theirs["usage"] == findley["usage"]


def test_the_standard_plugins_use_public_names_only():
    sources = list((ROOT / "plugins").rglob("*.py"))
    assert len(sources) > 13
    for source in sources:
        assert not re.search(r"(mx|multiax|plane|cycle)\._", source.read_text("utf-8")), source


def test_a_third_party_law_and_counting_variable(tmp_path):
    add_distribution(tmp_path, "third_party", (TESTS / "samples" / "my_damage.py").read_text())
    program = """
import numpy as np, multiax as mx, support
history = np.tile(mx.harmonic(xx=419, samples=8), (4, 1))
plugins = {"counting": "first_invariant", "law": "cautious_miner"}
print(mx.damage(history, support.CURVED, "robert", **plugins).repeats)
"""
    run = run_python("-c", program, PYTHONPATH=f"{tmp_path}{os.pathsep}{HELPERS}")
    assert float(run.stdout) == pytest.approx(0.3 * 1e5 / 4, rel=1e-5)
