import numpy as np
import pytest

import multiax as mx
from support import STEEL, TESTS

MATERIAL = TESTS / "samples" / "material_v1.toml"
TABLE = (TESTS / "samples" / "tests_v1.csv").read_text()


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_the_stored_material_opens_whole(tmp_path, encoding, end):
    (tmp_path / "m.toml").write_bytes(
        MATERIAL.read_text("utf-8").replace("\n", end).encode(encoding)
    )
    material = mx.read_material(tmp_path / "m.toml")
    assert (material.name, material.tensile_strength, material.yield_strength) == (
        "Stahl für Wellen",
        850,
        810,
    )
    assert material.reversed_tension == mx.Basquin(419, 1e5, 9, 1e7)
    assert material.repeated_tension == mx.Bastenaire(3e7, 400, 2.5, 420)
    assert material.reversed_torsion == mx.SNTable([1e3, 1e5, 1e7, 1e8], [430, 270, 170, 170])
    assert material.repeated_torsion([1e4, 1e6, 1e9]) == pytest.approx(
        [600, 400, 400 * (2 / 3) ** 0.5]
    )


def test_a_guessed_code_page_is_mentioned(tmp_path):
    (tmp_path / "m.toml").write_bytes(MATERIAL.read_text("utf-8").encode("cp1252"))
    with pytest.warns(mx.MultiaxWarning, match="Windows-1252"):
        assert mx.read_material(tmp_path / "m.toml").name == "Stahl für Wellen"


def test_sn_points_from_a_file(tmp_path):
    (tmp_path / "sn.csv").write_text("Wöhler\nN;Stress [MPa]\n10 000;600,5\n1e6;400\n", "utf-8")
    (tmp_path / "m.toml").write_text('reversed_tension = { curve = "table", file = "sn.csv" }')
    assert mx.read_material(tmp_path / "m.toml").reversed_tension == mx.SNTable(
        [1e4, 1e6], [600.5, 400]
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "reversed_tensoin = 4",
            "m.toml: unknown key 'reversed_tensoin'. Did you mean 'reversed_tension'",
        ),
        (
            "reversed_tension = { strength = 4, at = 1, slop = 9 }",
            "reversed_tension: unknown key 'slop'",
        ),
        ("reversed_tension = { strength = 4, at = 1 }", "missing 'slope'"),
        ("reversed_tension = { cycles = [1, 2], strengths = [2, 1] }", "say which curve"),
        ("reversed_tension = 419,5", "line 1.*decimal point"),
        ('reversed_tension = "419"', "must be a number"),
        ("format_version = 2", "reads up to 1"),
        ("", "empty"),
    ],
)
def test_bad_material_files(tmp_path, content, message):
    (tmp_path / "m.toml").write_text(content)
    with pytest.raises(mx.MultiaxError, match=message):
        mx.read_material(tmp_path / "m.toml")


def test_different_units_are_doubted():
    for scale in (1e6, 145, 1e-6):
        with pytest.warns(mx.MultiaxWarning, match="different units"):
            mx.assess(mx.harmonic(xx=300 * scale), STEEL, "crossland")
    with pytest.warns(mx.MultiaxWarning, match="different units"):
        mx.Material(reversed_tension=419, tensile_strength=850e6)


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace(",", ";").replace(";440;", ";440,0;").replace("\n", "\r\n").encode("utf-16"),
        (
            "Source,lab\nYear,2020\n\n" + TABLE.replace("xx_amplitude", "Sxx Amplitude [MPa]")
        ).encode(),
        TABLE.replace("source\n", "source,Remarks\n")
        .replace("made up\n", '"made\nup",ok\n')
        .encode(),
    ],
)
def test_test_tables_as_people_save_them(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    clean = mx.read_dataset(TESTS / "samples" / "tests_v1.csv")
    for test, expected in zip(mx.read_dataset(tmp_path / "t.csv").tests, clean.tests, strict=True):
        assert (test.material, test.waves, test.source) == (
            expected.material,
            expected.waves,
            "made up",
        )


def test_channels(tmp_path):
    (tmp_path / "c.csv").write_text("Rig 4\nZeit;Biegung;Torsion\ns;kNm;kNm\n0;1,5;2\n0,1;3;-4\n")
    channels = mx.read_channels(tmp_path / "c.csv")
    assert (channels.names, channels.units) == (("Biegung", "Torsion"), ("kNm", "kNm"))
    assert (np.array(channels).tolist(), channels.time.tolist()) == ([[1.5, 2], [3, -4]], [0, 0.1])
    assert mx.read_channels(tmp_path / "c.csv", ["Torsion"]).values.tolist() == [[2], [-4]]
    with pytest.raises(mx.MultiaxError, match="Did you mean 'Torsion'"):
        mx.read_channels(tmp_path / "c.csv", ["Torsoin"])


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Elapsed Time [s],Force,Torque\n0,100,50\n", ("Force", "Torque")),
        ("Time,Force,Torque\nSec,kip,in-lbf\n0,100,50\n", ("Force", "Torque")),
        ("Kraft;Moment\ndaN;daNm\n100;50\n", ("Kraft", "Moment")),
        ("N,M\n100,50\n", ("N", "M")),
    ],
)
def test_neither_time_nor_units_become_channels(tmp_path, content, names):
    (tmp_path / "c.csv").write_text(content)
    channels = mx.read_channels(tmp_path / "c.csv")
    assert (channels.names, channels.values.tolist()) == (names, [[100, 50]])


def test_tests_numbered_with_a_hash_are_no_comments(tmp_path):
    (tmp_path / "t.csv").write_text("test,xx_amplitude\n#1,300\n# dropped,310\n#3,320\n")
    assert [test.name for test in mx.read_dataset(tmp_path / "t.csv").tests] == ["#1", "#3"]
