import shutil
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

import multiax as mx
from support import CURVED, ROOT, read_rows, read_with_vtk
from workloads import plate, random_channels, solid, without_knee

pytestmark = pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")


def model(kind=plate, points=60, samples=400, scale=1.3, static=None):
    return mx.Superposition(scale * kind(points), random_channels(samples), static)


def check_against_the_full_search(stress, material, criterion, hot_spots=3, **options):
    full = mx.damage(stress, material, criterion, **options)
    staged = mx.damage(stress, material, criterion, search="staged", hot_spots=hot_spots, **options)
    worst = np.argsort(full.repeats, kind="stable")[:hot_spots]
    np.testing.assert_array_equal(np.argsort(staged.repeats, kind="stable")[:hot_spots], worst)
    np.testing.assert_array_equal(
        staged.normal[worst] if staged.normal is not None else 0,
        full.normal[worst] if full.normal is not None else 0,
    )
    assert (full.exact.all(), staged.exact[worst].all()) == (True, True)
    assert (staged.worst_point, staged.cycles.tolist()) == (full.worst_point, full.cycles.tolist())
    np.testing.assert_array_equal(staged.repeats[staged.exact], full.repeats[staged.exact])
    np.testing.assert_array_equal(staged.damage == 0, full.damage == 0)
    for factor, least in ((10, 0.75), (1000, 1 / 3)):
        near = full.repeats < factor * full.repeats.min()
        shares = full.repeats[near] / staged.repeats[near]
        assert least < shares.min() <= shares.max() < 1.05
    return staged


@pytest.mark.parametrize("kind", [plate, solid])
@pytest.mark.parametrize("criterion", ["findley", "robert", "dang_van", "crossland"])
def test_it_agrees_with_the_full_search(criterion, kind):
    staged = check_against_the_full_search(model(kind), CURVED, criterion)
    assert not staged.exact.all()
    assert (staged.damage == 0).any()


def test_with_no_knee_a_preload_and_arrays():
    check_against_the_full_search(model(points=25), without_knee(CURVED), "findley")
    stress = model(points=25, scale=1, static=[150, 0, 0, 40, 0, 0])
    check_against_the_full_search(np.asarray(stress), CURVED, "robert")


@pytest.mark.parametrize(
    ("criterion", "options"),
    [
        ("papuga_pcr", {}),
        ("matake", {}),
        ("marin", {}),
        ("findley", {"law": "chaboche"}),
        ("findley", {"counting": "normal_stress"}),
    ],
)
def test_with_methods_that_the_core_cannot_score(criterion, options):
    stress = model(points=8, samples=40, scale=1.8)
    check_against_the_full_search(stress, CURVED, criterion, hot_spots=2, **options)


class OnAmplitudes(mx.DamageLaw):
    """It knows of no endurance limit."""

    def accumulate(self, blocks, material):
        return 1e5 / np.sum((blocks.amplitude / 419) ** 9)


def test_a_law_that_minds_small_cycles_is_never_cleared():
    stress = model(points=6, samples=30, scale=0.5)
    assert np.isfinite(
        mx.damage(
            stress, CURVED, "findley", law=OnAmplitudes(), search="staged", hot_spots=1
        ).repeats
    ).all()


def test_a_small_cycle_on_a_high_mean_is_not_cleared_with_the_pass():
    """By Sines the pass is harmless, since its mean is low."""
    weak = replace(CURVED, repeated_tension=mx.Basquin(500, 1e5, 9.5, 1e7), tensile_strength=None)
    history = np.outer([700, 690, 700, -1400], [1, 1, 1, 0, 0, 0])
    assert mx.life(history, weak, "sines").cycles == np.inf
    assert mx.damage(
        [history, 0.9 * history], weak, "sines", search="staged", hot_spots=1
    ).damage.all()


def test_with_no_damage_the_hot_spots_have_the_least_margin():
    stress = model(scale=0.4)
    staged = mx.damage(stress, CURVED, "findley", search="staged", hot_spots=4)
    usage = mx.assess(stress, CURVED, "findley").usage
    worst = np.argsort(-usage)[:4]
    assert staged.exact.all()
    assert staged.endurance_usage[worst] == pytest.approx(usage[worst], rel=1e-4)
    assert staged.endurance_usage == pytest.approx(usage, rel=0.1)


def test_workers_masks_and_progress():
    unit = np.ma.array(1.3 * plate(700))
    unit[5] = np.ma.masked
    stress, reports = mx.Superposition(unit, random_channels(300)), []
    options = {"search": "staged", "hot_spots": 2}
    one = mx.damage(
        stress, CURVED, "findley", workers=1, progress=lambda *r: reports.append(r), **options
    )
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        others = [
            mx.damage(stress, CURVED, "findley", **options, **o)
            for o in ({"workers": 3}, {"executor": pool})
        ]
    for other in others:
        for name in ("repeats", "normal", "exact", "endurance_usage"):
            np.testing.assert_array_equal(getattr(other, name), getattr(one, name))
    assert (np.isnan(one.repeats[5]), one.exact[5]) == (True, False)
    assert (reports, reports[-1]) == (sorted(reports), (699, 699))


def test_a_uniform_part_is_not_searched_everywhere(monkeypatch):
    monkeypatch.setattr("multiax._damage.tuning.MOST_RIVALS", 2)
    stress = np.tile(mx.harmonic(xx=400, samples=4), (20, 1, 1))
    with pytest.warns(mx.MultiaxWarning, match="17 more points are about as bad"):
        result = mx.damage(stress, CURVED, "crossland", search="staged", hot_spots=1)
    assert result.repeats == pytest.approx([CURVED.reversed_tension.life(400)] * 20, rel=1e-4)


def test_the_example_job(multiax):
    shutil.copytree(
        ROOT / "examples", ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("results")
    )
    output = multiax.json("run", "shaft/random.toml")
    rows, spots = read_rows(Path("shaft/results/random.csv")), output["hot_spots"]["findley"]
    assert {row["findley_exact"] for row in rows} == {"True", "False"}
    assert "findley_exact" in read_with_vtk("shaft/results/random.vtu")
    assert all(spot["exact"] and abs(spot["position"][0]) < 1 for spot in spots)
    shaft, loads = mx.read_model("shaft/shaft.frd"), mx.read_channels("shaft/random.csv")
    history = loads.values @ shaft.stress[shaft.ids == spots[0]["id"]][0]
    alone = mx.damage(history, mx.read_material("steel.toml"), "findley")
    assert spots[0]["repeats"] == pytest.approx(alone.repeats, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "quick"}, "'full' or 'staged'"),
        ({"search": "staged", "planes": [[1, 0, 0]]}, "nothing to search"),
        ({"search": "staged", "hot_spots": -1}, "hot_spots must be a whole number"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.damage(model(points=2), CURVED, "findley", **options)
