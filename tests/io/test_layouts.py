import numpy as np
import pytest

import generated_tables as tables
import multiax as mx
from support import DATA, TESTS

RELEASED = "".join((TESTS / "released" / "tables.txt").read_text().split())
# One column named "Test 12 of 2024", whose two numbers a row could as well be one, grouped.
AMBIGUOUS = {168}


def test_nothing_that_was_read_rightly_is_lost(tmp_path):
    now = [tables.generate(seed).outcome(tmp_path / "t.csv") for seed in range(len(RELEASED))]
    for seed, (before, after) in enumerate(zip(RELEASED, now, strict=True)):
        assert after != tables.MISREAD or seed in AMBIGUOUS, seed
        assert before not in (tables.RIGHT, tables.WARNED) or after in (before, tables.RIGHT), seed
    assert now.count(tables.RIGHT) > 0.95 * len(now)


def test_names_may_hold_spaces_and_brackets():
    history = mx.read_history(DATA / "spaces_in_names.csv")
    assert (history[0].tolist(), history.unit) == ([1.5, 2.5, 0, 3.5, 0, 0], "MPa")
    names = mx.read_channels(DATA / "spaces_in_names.csv").names
    assert names == ("Normal Stress X", "Normal Stress Y", "Shear Stress XY")
    points = np.array(mx.read_sn_points(DATA / "spaces_in_sn_names.csv"))
    assert points.tolist() == [[120_000, 900_000], [310, 260]]


def test_a_wrong_name_is_blamed_and_not_the_separator(tmp_path):
    (tmp_path / "a.csv").write_text("Hoop stress at XY,Axial stress\n1,2\n")
    with pytest.raises(mx.MultiaxError, match=r"column 1 \('Hoop stress at XY'\)"):
        mx.read_history(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("name", "names", "values"),
    [
        ("indexed_channels.csv", ("Force(1)", "Force(2)"), [[1, 2], [3, 4]]),
        ("closing_sentence.out", ("Load",), [[0], [5], [-5]]),
        ("no_header.dat", ("1",), [[0.5], [-1], [1]]),
    ],
)
def test_rig_files(name, names, values):
    for channels in (mx.read_channels(DATA / name), mx.read_channels(DATA / name, names)):
        assert (channels.names, channels.values.tolist()) == (names, values)
    assert mx.read_channels(DATA / name, names[-1]).values[:, 0].tolist() == [v[-1] for v in values]


def test_a_history_with_no_header():
    history = mx.read_history(DATA / "no_header.rpt", order="time,xx,yy,zz,xy,xz,yz")
    assert history[1].tolist() == [11, 22, 33, 12, 23, 13]


@pytest.mark.parametrize(
    ("content", "message"),
    [("0 5\n1 -5\n2 5\n", "If it is the time"), ("1,5\n-2,25\n", "give decimal=','")],
)
def test_what_bare_numbers_cannot_tell(tmp_path, content, message):
    (tmp_path / "a.dat").write_text(content)
    with pytest.warns(mx.MultiaxWarning, match=message):
        assert mx.read_channels(tmp_path / "a.dat").names == ("1", "2")


def test_the_cures_for_bare_numbers(tmp_path):
    (tmp_path / "a.dat").write_text("1,5\n-2,25\n")
    assert mx.read_channels(tmp_path / "a.dat", decimal=",").values.tolist() == [[1.5], [-2.25]]
    assert mx.read_channels(tmp_path / "a.dat", ["1"]).values.tolist() == [[1], [-2]]


@pytest.mark.parametrize("column", ["nan\nnan", "12 kN\n13 kN", "\n5", "high\n5"])
def test_a_faulty_load_is_no_text_column(tmp_path, column):
    (tmp_path / "a.csv").write_text("F,M\n" + "".join(f"1,{c}\n" for c in column.split("\n")))
    with pytest.raises(mx.MultiaxError, match="line 2, column 2"):
        mx.read_channels(tmp_path / "a.csv")


def test_unmarked_run_outs(tmp_path):
    with pytest.warns(mx.MultiaxWarning, match=r"\(4 of 8\) end at 10,000,000 cycles, as run-outs"):
        cycles, strengths = mx.read_sn_points(DATA / "unmarked_run_outs.csv")
    assert mx.Basquin.fit(cycles[:4], strengths[:4]).slope == pytest.approx(8, rel=1e-4)
    for count in (5, 8):
        with pytest.warns(mx.MultiaxWarning, match="run-outs"):
            mx.Basquin.fit(cycles[:count], strengths[:count])
    curve = f"curve = 'basquin', file = '{DATA}/unmarked_run_outs.csv'"
    (tmp_path / "m.toml").write_text(f"reversed_tension = {{ {curve} }}")
    with pytest.warns(mx.MultiaxWarning, match="unmarked_run_outs.csv") as caught:
        mx.read_material(tmp_path / "m.toml")
    assert len(caught) == 1


@pytest.mark.parametrize("row", ["{},{},OK", "{} OK {}", "OK\t{}\t{}"])
def test_no_header_and_a_text_column(tmp_path, row):
    values = [[120.5, 30.2], [-80.1, 40.3], [50.0, -6.5]]
    (tmp_path / "a.dat").write_text("".join(row.format(*pair) + "\n" for pair in values))
    assert mx.read_channels(tmp_path / "a.dat").values.tolist() == values


@pytest.mark.filterwarnings("ignore:.*the names are taken from line 1")
@pytest.mark.parametrize("end", ["", "Stopped at 300", "Cycles completed: 1000"])
def test_descriptions_and_remarks(tmp_path, end):
    (tmp_path / "a.dat").write_text(f"Time F M\nElapsed Cell Shaft\n0 1 2\n1 3 4\n2 0 0\n{end}")
    channels = mx.read_channels(tmp_path / "a.dat")
    assert (channels.names, channels.time.tolist()) == (("F", "M"), [0, 1, 2])
