"""A bar of 200 nodes with a singular place at x = 20, and a milder, real hot spot at x = 140."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import multiax as mx
from multiax._damage.damage import study_damage
from multiax._damage.points import full_search
from support import read_rows
from workloads import random_channels

X = np.arange(200.0)
STRESS = 30 + 160 * np.exp(-np.abs(X - 20) / 12) + 50 * np.exp(-(((X - 140) / 15) ** 2))
LOADS = random_channels(600, 2)
STEEL = mx.Material.from_tensile_strength(900).adjusted(slope_after_knee="haibach")

pytestmark = pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")


@pytest.fixture
def job(multiax):
    def write(settings="", output="hot_spots = 2", materials=""):
        for name, column in (("pull", "sxx"), ("twist", "sxy")):
            values = STRESS * (1 if name == "pull" else 0.3)
            rows = [f"{x + 1:.0f},{x},0,0,{s}" for x, s in zip(X, values, strict=True)]
            Path(f"{name}.csv").write_text("\n".join([f"node,x,y,z,{column}", *rows]))
        np.savetxt("loads.csv", LOADS, delimiter=",", header="pull,twist", comments="")
        Path("job.toml").write_text(
            f'analysis = "damage"\nsearch = "staged"\ncriteria = ["bohme_papuga"]\n{settings}\n'
            'model.file = ["pull.csv", "twist.csv"]\nloads.channels = "loads.csv"\n'
            f'[output]\n{output}\n[materials.default]\ntensile_strength = 900\ngroup = "steel"\n'
            f'slope_after_knee = "haibach"\n{materials}'
        )
        return "job.toml"

    return write


def alone(node, **options):
    history = STRESS[node - 1] * LOADS @ [[1, 0, 0, 0, 0, 0], [0, 0, 0, 0.3, 0, 0]]
    return mx.damage(history, STEEL, "bohme_papuga", **options)


def test_they_are_separate_and_exact_in_the_terminal_and_the_report(multiax, job, monkeypatch):
    searched, search = [], full_search._search_point
    monkeypatch.setattr(
        full_search,
        "_search_point",
        lambda task, record, *rest: searched.append(record.place) or search(task, record, *rest),
    )
    output = multiax.json("run", job("target_repeats = 1e4"), "--report")
    assert len(searched) == len(set(searched)) < 12
    spots = output["hot_spots"]["bohme_papuga"]
    assert [(spot["id"], spot["exact"]) for spot in spots] == [(21, True), (141, True)]
    for spot in spots:
        expected = alone(spot["id"], target_repeats=1e4)
        found = spot["repeats"], spot["safety_factor"]
        assert found == pytest.approx((expected.repeats, expected.safety_factor), rel=1e-4)
    page = Path("job_result.html").read_text("utf-8")
    assert re.findall(r"<summary>\d.*?node (\d+)", page) == ["21", "141"]


def test_with_no_spacing_they_are_the_worst_points(multiax, job):
    spots = multiax.json("run", job(output="hot_spots = 3\nspacing = 0"))["hot_spots"]
    assert {spot["id"] for spot in spots["bohme_papuga"]} == {20, 21, 22}
    assert "spacing cannot be negative" in multiax.error("run", job(output="spacing = -1"))


def test_a_place_that_is_next_in_line_has_a_close_estimate(multiax, job):
    assert "The hot spots are not among them" in multiax.text("run", job(output="hot_spots = 1"))
    row = read_rows("job_result.csv")[140]
    assert float(row["bohme_papuga_repeats"]) == pytest.approx(alone(141).repeats, rel=0.05)


def test_a_place_that_only_another_region_lets_in_is_exact_too(multiax, job):
    """The default region's own worst points lie at its borders, beside worse ones of the peak."""
    materials = "[materials.peak]\ntreatment = 1"
    path = job("regions.peak = [[11, 31]]", "hot_spots = 2\nspacing = 10", materials)
    spots = multiax.json("run", path)["hot_spots"]["bohme_papuga"]
    assert [(spot["id"], spot["exact"]) for spot in spots] == [(21, True), (141, True)]
    assert spots[1]["repeats"] == pytest.approx(alone(141).repeats, rel=1e-4)


def test_a_plain_that_is_far_below_the_worst_is_not_searched_all_over():
    """It has no peak, so any of its points could be the second hot spot."""
    x = np.arange(3000.0)
    unit = np.outer(40 + 1e-3 * x + 200 * np.exp(-x / 20), [1, 0, 0, 0, 0, 0])[:, None]
    stress, positions = mx.Superposition(unit, LOADS[:, 0]), np.c_[x, 0 * x, 0 * x]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = study_damage(
            stress,
            STEEL,
            "crossland",
            search="staged",
            hot_spots=2,
            positions=positions,
            spacing=100,
        )
    assert 2 <= study.result.exact.sum() < 10
    assert not [each for each in caught if "about as bad" in str(each.message)]


def test_progress_ends_only_with_the_last_file(multiax, job, monkeypatch):
    reports = []

    def note(bar, done, total):
        reports.append((done / total, Path("job_result.html").exists()))

    monkeypatch.setattr("multiax._running.progress_bar.ProgressBar.__call__", note)
    multiax.text("run", job(), "--report")
    assert reports == sorted(reports)
    assert [share < 1 for share, _ in reports] == [not is_written for _, is_written in reports]
