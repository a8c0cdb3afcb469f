"""Lives are held against sums by hand, on curves for which plain tension has a closed form."""

import csv
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import multiax as mx
from multiax._cli import main
from support import TESTS, add_distribution, run_python

EXAMPLE = TESTS.parent / "examples" / "variable" / "tests.csv"
STEEL = mx.Material(
    "steel",
    reversed_tension=mx.Basquin(200, 1e6, 5, knee=1e6),
    reversed_torsion=mx.Basquin(130, 1e6, 5, knee=1e6),
)
LEVELS = "level,count\n1,10\n0.7,100\n0.4,1000\n"


def life(stress, second_slope=math.inf):
    return 1e6 * (200 / stress) ** (5 if stress >= 200 else second_slope)


@pytest.fixture
def table(tmp_path):
    def read(text, material=STEEL, options=None, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content)
        (tmp_path / "tests.csv").write_text(text)
        return mx.read_dataset(tmp_path / "tests.csv", material=material, **options or {})

    return read


def compared(tests, criterion="findley", law="miner", **options):
    return mx.compare(criterion, tests, countings="default", laws=law, **options)


def predicted(tests, *arguments, **options):
    return [row["predicted_cycles"] for row in compared(tests, *arguments, **options).rows]


def test_a_history_with_a_scale(table):
    tests = table(
        "history,scale,repeats\na.csv,2,4e4\na.csv,3,1e4\n", a="xx\n150\n-150\n110\n-110\n"
    )
    rows = compared(tests, "crossland").rows
    for row, scale, observed in zip(rows, (2, 3), (4e4, 1e4), strict=True):
        damage = 1 / life(150 * scale) + 1 / life(110 * scale)
        assert row["predicted_cycles"] == pytest.approx(1 / damage, rel=1e-3)
        assert row["damage_sum"] == pytest.approx(observed * damage, rel=1e-3)
        assert (row["counting"], row["law"], row["life_unit"]) == ("deviatoric", "miner", "repeats")
        assert math.isnan(row["load_error"])


@pytest.mark.parametrize("criterion", ["findley", "crossland"])
@pytest.mark.parametrize(
    ("rule", "slope"), [("flat", math.inf), ("haibach", 9), ("elementary", 5), (7, 7)]
)
def test_a_spectrum_with_each_slope_past_the_knee(table, criterion, rule, slope):
    tests = table("spectrum,xx_amplitude,cycles\ns.csv,400,1e6\n", s=LEVELS)
    damage = 10 / life(400) + 100 / life(280) + 1000 / life(160, slope)
    assert predicted(tests, criterion, slopes_after_knee=rule) == pytest.approx(
        [1110 / damage], 2e-3
    )


def test_the_ways_to_write_one_spectrum_agree(table, tmp_path):
    own = "amplitude,mean,cycles\n200,0,10\n140,0,100\n80,0,1000\n"
    named = {"spectra": {"Mine": tmp_path / "s.csv"}}
    ways = [
        table("spectrum,xx_amplitude,cycles\ns.csv,400,111000\n", s=LEVELS),
        table("spectrum,scale,repeats\nown.csv,2,100\n", own=own),
        table("amplitude;xx_amplitude;scale;cycles\nmine;800;0,5;111000\n", options=named),
    ]
    sums = [compared(tests).rows[0]["damage_sum"] for tests in ways]
    assert sums == pytest.approx([100 * (10 / life(400) + 100 / life(280))] * 3, rel=2e-3)


def test_corten_and_dolan(table):
    tests = table("spectrum,xx_amplitude,cycles\ns.csv,400,1e6\n", s=LEVELS)
    damage = (10 + 100 * 0.7**4.25 + 1000 * 0.4**4.25) / life(400)
    assert predicted(tests, "crossland", "corten_dolan") == pytest.approx([1110 / damage], 2e-3)


@pytest.mark.parametrize("criterion", ["findley", "crossland"])
@pytest.mark.parametrize(("first", "second"), [(400, 250), (250, 400)])
def test_two_steps(table, criterion, first, second):
    used = round(0.4 * life(first))
    steps = f"xx_amplitude,count\n{first},{used}\n{second},\n"
    tests = table(f"spectrum,cycles\ns.csv,{used + 20000}\n", s=steps)
    miner, halford = compared(tests, criterion, ["miner", "manson_halford"]).rows
    left = 1 - 0.4 ** ((life(first) / life(second)) ** 0.4)
    assert miner["predicted_cycles"] - used == pytest.approx(0.6 * life(second), rel=2e-3)
    assert halford["predicted_cycles"] - used == pytest.approx(left * life(second), rel=3e-3)
    assert halford["damage_sum"] == pytest.approx(0.4 + 20000 / life(second), rel=2e-3)


def test_a_crack_before_the_last_block_or_never(table):
    steps = "test,xx_amplitude,count\na,400,1e5\na,250,\nb,400,1e3\nb,150,\n"
    tests = table("test,spectrum,cycles\na,s.csv,2e5\nb,s.csv,2e5\n", s=steps)
    with pytest.warns(mx.MultiaxWarning, match="never crack"):
        assert predicted(tests) == pytest.approx([life(400), math.inf], rel=2e-3)


def test_the_last_block_may_harm_other_planes(table):
    steps = "xx_amplitude,xy_amplitude,count\n400,0,2e4\n0,160,\n"
    (found,) = predicted(table("spectrum,cycles\ns.csv,1e5\n", s=steps))
    blocks = [(mx.harmonic(xx=400), 2e4), (mx.harmonic(xy=160), found - 2e4)]
    assert mx.damage(mx.DutyCycle(blocks), STEEL, "findley").repeats == pytest.approx(1, rel=5e-3)


@pytest.mark.parametrize("law", ["miner", "corten_dolan", "manson_halford"])
@pytest.mark.parametrize("criterion", ["findley", "crossland"])
def test_lives_are_those_of_damage(table, tmp_path, criterion, law):
    stress = np.random.default_rng(3).normal(0, [130, 80], (30, 2))
    np.savetxt(tmp_path / "a.csv", stress, delimiter=",", header="xx,xy", comments="")
    full = mx.damage(mx.read_history(tmp_path / "a.csv"), STEEL, criterion, law=law).repeats
    tests = table("history,scale,repeats\na.csv,1,1e4\na.csv,1.1,1e4\n")
    first, higher = predicted(tests, criterion, law)
    assert first == pytest.approx(full, rel=0.01)
    assert higher < first


@pytest.mark.parametrize("load", ["spectrum,xx_amplitude\ns.csv,400", "xx_amplitude\n400"])
def test_run_outs_count_only_against_a_short_life(table, load):
    names, cells = load.split("\n")

    def figures(*run_outs):
        rows = [f"{cells},{life(400) / 2},no", *(f"{cells},{n * life(400)},yes" for n in run_outs)]
        tests = table("\n".join([f"{names},cycles,run_out", *rows, ""]), s="level,count\n1,5\n")
        comparison = mx.compare(
            "findley", tests, **{"laws": "miner", "countings": "default"} if "s.csv" in load else {}
        )
        (ranking,) = (r for r in comparison.rankings if r.measure == "life_ratio")
        assert ranking.tests == 1
        (own,) = ranking.figures.values()
        return [own[key] for key in ("score", "bias", "geometric_mean", "outlasted")]

    assert figures(0.01, 0.9) == pytest.approx([2, 2, 2, 0], rel=2e-3)
    assert figures(0.01, 1.5) == pytest.approx([3, 2, 2, 1], rel=2e-3)


def test_curves_from_the_tables_own_plain_tests(table):
    plain = [f"constant,{s},0,{life(s)}" for s in (250, 400)]
    plain += [f"constant,0,{0.65 * s},{life(s)}" for s in (250, 400)]
    text = "\n".join(["spectrum,xx_amplitude,xy_amplitude,cycles", *plain, "s.csv,400,0,1e6\n"])
    rows = compared(table(text, None, s=LEVELS)).rows
    damage = 10 / life(400) + 100 / life(280) + 1000 / life(160, 5)
    assert [row["law"] for row in rows] == [""] * 4 + ["miner"]
    assert rows[-1]["predicted_cycles"] == pytest.approx(1110 / damage, rel=2e-3)


def test_what_is_skipped_says_why(table):
    text = "spectrum,xx_amplitude,cycles\ns.csv,400,1e6\n"
    comparison = compared(table(text, None, s=LEVELS))
    assert "needs S-N curves" in comparison.skipped[0]["skipped"]
    assert repr(comparison).startswith("No method could judge 1 of")
    comparison = mx.compare("crossland", table(text), countings="normal_stress", laws="miner")
    assert "plane by plane" in repr(comparison).replace("\n", " ")
    assert "tensile_strength" in compared(table(text), law="chaboche").skipped[0]["skipped"]
    assert compared(table(text), "bohme_papuga").skipped
    lives = predicted(table(text), "bohme_papuga", estimate=True)  # no mean, so Rm has no say
    assert lives == pytest.approx([1110 / (10 / life(400) + 100 / life(280))], rel=5e-3)


PLUGIN = """
import numpy as np
import multiax as mx

class HalfMiner(mx.DamageLaw):
    name = "half_miner"

    def accumulate(self, blocks, material):
        return 0.5 / np.sum(blocks.count / blocks.life)

class Axial(mx.CountingVariable):
    name = "axial"

    def signals(self, history, constants):
        return [history[:, 0]]

@mx.hookimpl
def multiax_damage_laws():
    return [HalfMiner()]

@mx.hookimpl
def multiax_counting_variables():
    return [Axial()]
"""


def test_a_third_partys_law_and_counting_are_ranked(table, tmp_path):
    add_distribution(tmp_path, "theirs", PLUGIN)
    observed = 1110 / (10 / life(400) + 100 / life(280) + 1000 / life(160, 5)) / 2
    points = "".join(
        f"reversed_{kind},{life(s)},{share * s}\n"
        for kind, share in (("tension", 1), ("torsion", 0.65))
        for s in (250, 400)
    )
    text = f"spectrum,xx_amplitude,cycles\ns.csv,400,{observed}\n"
    table(text, None, s=LEVELS, tests_curves=f"curve,cycles,strength\n{points}")
    command = ("-m", "multiax", "compare", tmp_path / "tests.csv", "-c", "crossland")
    shown = run_python(*command, PYTHONPATH=tmp_path).stdout
    assert "axial" in shown
    assert "half_miner" in shown
    data = json.loads(run_python(*command, "--json", PYTHONPATH=tmp_path).stdout)
    (ranking,) = data["rankings"]
    scores = [
        ranking["figures"][f"crossland + axial + {law}"]["score"] for law in ("half_miner", "miner")
    ]
    assert scores == pytest.approx([1, 2], rel=2e-3)
    assert not any("normal" in row["counting"] for row in data["rows"])


def test_thread_count(table):
    tests = table("spectrum,xx_amplitude,xy_amplitude,cycles\ns.csv,400,150,1e6\n", s=LEVELS)
    one, three = (predicted(tests, ["findley", "matake"], workers=n) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize(
    ("text", "spectrum", "message"),
    [
        ("history,repeats\nnone.csv,5", "", r"line 2: .*none\.csv"),
        (
            "history,cycles\na.csv,5",
            "",
            "line 2: the life under a history goes in the column repeats",
        ),
        ("history,xx_amplitude,repeats\na.csv,300,5", "", "line 2: the test has both"),
        ("history,spectrum,repeats\na.csv,s.csv,5", LEVELS, "not both"),
        ("history,scale [%],repeats\na.csv,100,5", "", "write a factor"),
        ("history,repeats\na.csv,5\ns.csv,5", "xx [ksi]\n1\n-1\n", "line 3: mixed units"),
        ("test,history\n1,a.csv", "", "in the column repeats"),
        ("spectrum,cycles\ns.csv,5", "test,amplitude,count\n1,3,1\n,2,1\n", "line 3.*every block"),
        ("spectrum,cycles\ns.csv,5", "level,mean,count\n1,3,1\n", "mean.*cannot go with"),
        ("history,scale,repeats\na.csv,0,5", "", "scale must be positive"),
        ("history,repeats\na.csv,5\n,7", "", "line 3: the test has no load"),
        ("history,xx_amplitude,repeats\na.csv,,5\n,,7", "", "line 3.*empty"),
        ("history,repeats,tensile_strength [Pa]\na.csv,5,5e8", "", "mixed units"),
        ("spectrum,cycles\ns.csv,5", LEVELS, "the test has none"),
        (
            "spectrum,xx_amplitude,cycles\ns.csv,3,5",
            "amplitude,count\n1,1\n",
            "and so has the test",
        ),
        ("spectrum,xx_amplitude,cycles,repeats\ns.csv,3,5,5", LEVELS, "Give one of the two"),
        ("spectrum,repeats\ns.csv,5", "amplitude,count\n1,1\n2,\n", "its life in cycles"),
        ("spectrum,cycles\ns.csv,5", "amplitude,count\n1,\n2,5\n", "line 2: only the last block"),
        ("spectrum,cycles\ns.csv,5", "amplitude,count\n1,-1\n", "cannot be negative"),
        ("spectrum,cycles\ns.csv,5", "amplitude,count\n1,0\n", "every count"),
        ("spectrum,cycles\ns.csv,5", "amplitude,count,R\n1,1,0\n", "unknown column"),
        ("spectrum,cycles\ns.csv,5", "amplitude,count,test\n1,1,b\n", "has no test '1'"),
        ("spectrum,cycles\ns.csv,5", "amplitude,count,format_version\n1,1,2\n", "reads 1"),
        ("spectrum,xx_amplitude,cycles\ns.csv,3,5", "level [%],count\n100,1\n", "a factor"),
    ],
)
def test_bad_tables(table, text, spectrum, message):
    with pytest.raises(mx.MultiaxError, match=message):
        table(f"{text}\n", a="xx [MPa]\n1\n-1\n", s=spectrum)


@pytest.mark.parametrize(
    ("column", "entry"),
    [
        ("amplitude", "gaussian"),
        ("spectrum", "B"),
        ("history", "random"),
        ("load_file", "a.csv"),
        ("Sequence", "two-step"),
    ],
)
def test_a_load_that_is_not_read_is_not_judged(table, column, entry):
    text = f"{column},xx_amplitude,xy_amplitude,cycles\n{entry},300,99,1e5\nconstant,300,99,1e5\n"
    with pytest.warns(mx.MultiaxWarning, match=f"{column}.*{entry}.*cannot be judged"):
        unknown, constant = mx.compare("findley", table(text)).rows
    assert entry in unknown["skipped"]
    assert np.isnan([unknown["life_ratio"], unknown["load_error"]]).all()
    assert constant["life_ratio"] > 1
    assert not mx.compare("findley", table(text, options={"ignore": column})).skipped


def test_old_columns_of_the_same_names(table):
    with pytest.warns(mx.MultiaxWarning) as caught:
        tests = table("history,scale,xx_amplitude,cycles,lab\nannealed,2,300,1e5,Ulm\n")
    assert len(caught) == 2
    assert mx.compare("findley", tests).rows[0]["predicted_cycles"] == pytest.approx(
        life(300), rel=2e-3
    )


def test_options_that_are_not_used(table, tmp_path):
    with pytest.warns(mx.MultiaxWarning, match="laws are not used"):
        mx.compare("findley", "simburger", laws="miner")
    with pytest.warns(mx.MultiaxWarning, match="names no spectrum 'b'"):
        table("xx_amplitude\n3\n", options={"spectra": {"b": tmp_path / "b.csv"}})
    with pytest.warns(mx.MultiaxWarning, match="counts those of all blocks"):
        table("spectrum,cycles\ns.csv,50\n", s="amplitude,count\n300,100\n250,\n")


@pytest.mark.parametrize(
    ("rows", "blocks", "message"),
    [
        ("T1", "t1,400,9\nT1,300,9", "blocks of .'t1'. are left out"),
        ("a a", "a,400,9", "several tests"),
    ],
)
def test_blocks_whose_tests_are_misnamed(table, rows, blocks, message):
    text = "test,spectrum,cycles\n" + "".join(f"{name},s.csv,1e5\n" for name in rows.split())
    with pytest.warns(mx.MultiaxWarning, match=message):
        table(text, s=f"test,amplitude,count\n{blocks}\n")


@pytest.mark.parametrize(
    ("column", "entry"),
    [("other", "200 MPa"), ("R", "R=0.1"), ("scale", "120%"), ("VAL", "yes"), ("Art", "Kollektiv")],
)
def test_words_that_may_be_a_load(table, column, entry):
    with pytest.warns(mx.MultiaxWarning, match=column):
        table(f"xx_amplitude,cycles,{column}\n300,1e5,{entry}\n")


def test_a_history_in_another_unit(table):
    material = replace(STEEL, tensile_strength=900)
    tests = table(
        "test,history,scale,repeats\na,a.csv,1e6,5\nb,a.csv,0.1,5\n", material, a="xx\n300\n-300\n"
    )
    with pytest.warns(mx.MultiaxWarning) as caught:
        comparison = compared(tests)
    assert [
        "'a'] crack at once" in str(caught[0].message),
        "'b'] never" in str(caught[1].message),
    ] == [True] * 2
    assert "tensile strength" in comparison.rows[0]["warning"]
    assert "On test a" in repr(comparison)
    assert "e29" not in repr(comparison)


@pytest.mark.parametrize("torsion_knee", [None, 1e6])
def test_a_curve_with_no_knee_stays_as_it_is(table, torsion_knee):
    curves = {
        "reversed_tension": mx.Basquin(200, 1e6, 5),
        "reversed_torsion": mx.Basquin(130, 1e6, 5, torsion_knee),
    }
    tests = table("spectrum,xx_amplitude,cycles\ns.csv,400,1e6\n", mx.Material(**curves), s=LEVELS)
    comparison = compared(tests, "crossland", slopes_after_knee=["flat", "haibach", "7"])
    expected = 1110 / (10 / life(400) + 100 / life(280) + 1000 / life(160, 5))
    assert [row["predicted_cycles"] for row in comparison.rows] == pytest.approx(
        [expected] * 3, 2e-3
    )
    assert "no knee" in repr(comparison).replace("\n", " ")


def test_ignore_reaches_the_files_and_laws_take_parameters(table):
    text = "history,spectrum,repeats\na.csv,,5\n,s.csv,5\n"
    files = {"a": "xx,S_Mises\n300,300\n-300,300\n", "s": "amplitude,count,Hz\n400,1,5\n200,8,5\n"}
    tests = table(text, options={"ignore": ["S_Mises", "Hz"]}, **files)
    lives = predicted(tests, "crossland", "corten_dolan:exponent=3")
    assert lives == pytest.approx([life(300), 9 * life(400) / 2], rel=2e-3)


def test_the_stored_formats():
    tests = mx.read_dataset(TESTS / "samples" / "variable_tests_v1.csv").tests
    assert [(t.programme.counts, t.cycles, t.run_out) for t in tests] == [
        ((12000, math.inf), 160000, False),
        ((1,), 5000, True),
    ]
    assert [test.load[:, 0].max() for test in tests] == pytest.approx([480, 400])


def test_the_command_on_the_example(tmp_path):
    assert "made up" in EXAMPLE.read_text()
    files = {kind: tmp_path / f"out.{kind}" for kind in ("csv", "html")}
    arguments = ["compare", str(EXAMPLE), "-m", str(EXAMPLE.parent.parent / "steel.toml")]
    arguments += ["-c", "crossland", "--counting", "default", "--law", "miner,miner_fkm"]
    arguments += ["--slope-after-knee", "flat,15"]
    shown = CliRunner().invoke(main, [*arguments, *(f"--{k}={v}" for k, v in files.items())]).stdout
    assert shown.startswith("Best on 6 variable-amplitude lives")
    assert max(map(len, shown.splitlines())) <= 80
    rows = list(csv.DictReader(files["csv"].read_text().splitlines()))
    assert len({(row["law"], row["slope_after_knee"], row["test"]) for row in rows}) == 2 * 2 * 7
    assert "Where they fail" in Path(files["html"]).read_text()
    data = json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)
    assert len(data["rankings"][0]["figures"]) == 4


def test_the_tables_group_goes_with_a_given_material(table):
    (test,) = table("group,xx_amplitude,cycles\nwrought aluminium,300,1e5\n").tests
    assert test.curves.provenance.group == "wrought aluminium"


def test_a_law_that_can_judge_only_the_run_outs(table):
    rows = ["s.csv,400,1e5,no,", *["s.csv,300,1e5,yes,900"] * 4]
    text = "\n".join(["spectrum,xx_amplitude,cycles,run_out,tensile_strength", *rows, ""])
    comparison = compared(table(text, s=LEVELS), "crossland", ["miner", "chaboche"])
    assert "Skipped by crossland + deviatoric + chaboche: test 1" in repr(comparison)
