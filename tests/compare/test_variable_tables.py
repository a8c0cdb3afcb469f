"""Tables that name histories and spectra: what is read, warned of and refused."""

import math

import numpy as np
import pytest

import multiax as mx
from support import TESTS
from variable_tests import LEVELS, compared, life, predicted, table_reader


@pytest.fixture
def table(tmp_path):
    return table_reader(tmp_path)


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


def test_curves_from_the_tables_own_plain_tests(table):
    plain = [f"constant,{s},0,{life(s)}" for s in (250, 400)]
    plain += [f"constant,0,{0.65 * s},{life(s)}" for s in (250, 400)]
    text = "\n".join(["spectrum,xx_amplitude,xy_amplitude,cycles", *plain, "s.csv,400,0,1e6\n"])
    rows = compared(table(text, None, s=LEVELS)).rows
    damage = 10 / life(400) + 100 / life(280) + 1000 / life(160, 5)
    assert [row["law"] for row in rows] == [""] * 4 + ["miner"]
    assert rows[-1]["predicted_cycles"] == pytest.approx(1110 / damage, rel=2e-3)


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


def test_the_tables_group_goes_with_a_given_material(table):
    (test,) = table("group,xx_amplitude,cycles\nwrought aluminium,300,1e5\n").tests
    assert test.curves.provenance.group == "wrought aluminium"
