from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import multiax as mx
from support import DATA, TESTS, read_rows, rotated, rotation

STRAINS, ELASTIC = np.array([[600, 500, -200]]), {"young": 210e3, "poisson": 0.3}
ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]  # ranges 3, 4, 6, 8, 9 come 0.5, 1.5, 0.5, 1, 0.5 times


@pytest.mark.parametrize(
    ("angles", "expected"),
    [((0, 45, 90), (124.62, -4.62, 48.46)), ((0, 60, 120), (138.46, 41.54, 65.28))],
)
def test_rosettes(angles, expected):
    history = mx.rosette(STRAINS * 1e-6, angles=angles, **ELASTIC)
    assert history[0] == pytest.approx([*expected[:2], 0, expected[2], 0, 0], abs=0.005)
    np.testing.assert_allclose(mx.rosette(STRAINS, angles, unit="µm/m", **ELASTIC), history)
    spare = mx.rosette(STRAINS[:, [0, 1, 2, 0]] * 1e-6, (*angles, 180), **ELASTIC)
    np.testing.assert_allclose(spare, history, atol=1e-9)


def test_a_rosette_in_a_file(multiax):
    Path("a.csv").write_text(
        "t,F [kN],a [µm/m],b [mm/m],c [%]\n0,1,600,0.5,-0.02\n2,1,-600,-0.5,0.02\n", "utf-8"
    )
    history = mx.rosette("a.csv", **ELASTIC)
    assert (history[0, 3], history.time[1]) == (pytest.approx(48.46, abs=0.005), 2)
    material = ("--tensile-strength", 600, "--group", "steel", "-c", "crossland")
    output = multiax.json(
        "assess", "a.csv", "--rosette", "0,45,90", "--young", 210e3, "--poisson", 0.3, *material
    )
    expected = mx.assess(history, mx.Material.from_tensile_strength(600), "crossland").usage
    assert output["results"][0]["usage"] == pytest.approx(expected)
    assert "go together" in multiax.error("assess", "a.csv", "--rosette", "0,45,90", *material)


@pytest.mark.parametrize(
    ("strains", "options", "message"),
    [
        (STRAINS, {}, "give unit='µm/m'"),
        (STRAINS, {"unit": "MPa"}, "no unit of strain"),
        (STRAINS[:, :2] * 1e-6, {}, r"shape \(steps, 3\)"),
        (STRAINS * 1e-6, {"angles": (0, 90, 180)}, "different directions"),
        (STRAINS * 1e-6, {"poisson": 30}, "poisson"),
    ],
)
def test_bad_rosettes(strains, options, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.rosette(strains, **ELASTIC | options)


@pytest.mark.parametrize("order", [None, "xx,yy,xy"])
@pytest.mark.parametrize(
    "header",
    [
        "exx,eyy,exy",
        "eps_a,eps_b,eps_c",
        "Strain xx,Strain yy,Strain xy",
        "xx [microstrain],yy [microstrain],xy [microstrain]",
        "a [µε],b [µε],c [µε]",
        "xx,yy,xy\nin/in,in/in,in/in",
        "Strain,,\nxx,yy,xy",
        "SG1,SG2,SG3",
    ],
)
def test_strain_is_never_taken_for_stress(tmp_path, header, order):
    (tmp_path / "a.csv").write_text(f"{header}\n600,500,-200\n", "utf-8")
    with pytest.raises(mx.MultiaxError):
        mx.read_history(tmp_path / "a.csv", order=order)


def test_nor_in_a_data_frame():
    columns = pd.MultiIndex.from_product([["strain"], ["xx", "yy", "zz", "xy", "yz", "xz"]])
    with pytest.raises(mx.MultiaxError, match="has no stress"):
        mx.History(pd.DataFrame(np.ones((2, 6)), columns=columns))


def test_the_rainflow_matrix_and_the_equivalent_load(multiax):
    matrix = mx.rainflow_matrix(ASTM, bins=9)
    assert matrix.counts.sum(axis=1).tolist() == [0, 0, 0, 0.5, 1.5, 0, 0.5, 0, 1.5]
    assert matrix.counts[4, matrix.mean_edges.tolist().index(1)] == 1
    squares = 0.5 * 9 + 1.5 * 16 + 0.5 * 36 + 64 + 0.5 * 81
    assert mx.equivalent_range(ASTM, slope=2, cycles=10) == pytest.approx((squares / 10) ** 0.5)
    assert (mx.equivalent_range([3, 3], 5, 1), mx.rainflow_matrix([3, 3]).counts.sum()) == (0, 0)
    Path("a.csv").write_text("\n".join(map(str, ["=F", *ASTM])))
    (found,) = multiax.json("rainflow", "a.csv", "--slope", 2, "--cycles", 10, "--matrix", "m.csv")[
        "channels"
    ]
    assert found["equivalent_range"] == pytest.approx((squares / 10) ** 0.5)
    written = pd.read_csv("m.csv")
    assert (written["count"].sum(), written["channel"][0]) == (4, "'=F")


@pytest.mark.parametrize(
    ("load", "biaxiality", "spread"),
    [
        (mx.harmonic(xx=1), 0, 0),
        (mx.harmonic(xy=1), -1, 0),
        (mx.harmonic(xx=-1, yy=-1), 1, 0),
        (mx.harmonic(xx=1, xy=mx.Wave(0.5, phase=90)), 0, 0.7071),
        (mx.harmonic(xx=1, xy=mx.Wave(3**-0.5, phase=90)), None, 0.8165),
    ],
)
def test_the_state_of_a_surface(load, biaxiality, spread):
    mixed = mx.Superposition(rotated(np.eye(6), 4), load)
    for state in (mx.surface_state(load), mx.surface_state(mixed, 3 * rotation(4)[:, 2])):
        assert biaxiality is None or state.biaxiality == pytest.approx(biaxiality, abs=1e-6)
        assert (state.non_proportionality, state.normal_share) == pytest.approx(
            (spread, 0), abs=5e-5
        )
    assert mx.surface_state(mx.harmonic(xy=1), (1, 1, 0)).normal_share == pytest.approx(1)
    assert mx.surface_state(mx.harmonic(xy=1)).von_mises == pytest.approx(3**0.5)


@pytest.mark.parametrize(
    ("load", "on_a", "on_b"), [({"xx": 300, "yy": 300}, 0.5, 0.957), ({"xy": 200}, 1, 1)]
)
def test_the_usual_planes_of_a_surface_would_fall_short(load, on_a, on_b):
    """So a job on the surface still searches all planes."""
    history, turns = mx.harmonic(**load, samples=4), np.radians(np.arange(180))
    curves = mx.Material(
        reversed_tension=mx.Basquin(300, 1e6, 5), reversed_torsion=mx.Basquin(200, 1e6, 5)
    )
    a, b = (np.c_[np.cos(turns), np.sin(turns), 0 * turns + z] for z in (0, 1))
    damages = [
        mx.damage(history, curves, "findley", planes=p).damage for p in (a, np.r_[a, b], None)
    ]
    assert (1e6 * np.array(damages)) ** 0.2 == pytest.approx([on_a, on_b, 1], abs=6e-4)


def test_the_stored_matrix_keeps_its_form(multiax):
    multiax.text("rainflow", DATA / "no_header.dat", "--bins", 4, "--matrix", "m.csv")
    assert read_rows("m.csv") == read_rows(TESTS / "samples" / "matrix_v1.csv")


@pytest.mark.parametrize("residue", ["half", "repeat"])
@pytest.mark.parametrize("seed", range(6))
def test_a_duty_cycle_of_signals_counts_as_if_written_out(seed, residue):
    random = np.random.default_rng(seed)
    a, b, c = (random.normal(random.normal(), 1, random.integers(2, 30)) for _ in range(3))
    duty = mx.DutyCycle([(a, 4), (mx.DutyCycle([(b, 3), (list(c), 1)]), 2), (9 * a, 0)])
    written = np.concatenate([a] * 4 + [b, b, b, c] * 2)
    found, expected = (mx.equivalent_range(each, 5, 1e3, residue) for each in (duty, written))
    assert found == pytest.approx(expected, rel=1e-12)
    found, expected = (mx.rainflow_matrix(each, 7, residue) for each in (duty, written))
    np.testing.assert_allclose(found.counts, expected.counts)
    np.testing.assert_array_equal(found.mean_edges, expected.mean_edges)


def test_signals_and_stress_are_not_taken_for_each_other(multiax):
    signal, steel = (
        np.array([0, 300, -300.0]),
        mx.Material.from_tensile_strength(600, group="steel"),
    )
    with pytest.raises(mx.MultiaxError, match="plain signal"):
        mx.damage(mx.DutyCycle([(signal, 2)]), steel, "findley")
    with pytest.raises(mx.MultiaxError, match="several components"):
        mx.equivalent_range(mx.DutyCycle([(np.outer(signal, [1, 0, 0, 1, 0, 0]), 2)]), 5, 1)
    with pytest.raises(mx.MultiaxError, match="mixed units: N, kN"):
        mx.DutyCycle([(mx.Channels(signal[:, None], ("F",), (unit,)), 1) for unit in ("N", "kN")])
    shear = mx.DutyCycle([(np.outer(signal, [0, 0, 0, 1, 0, 0]), 2.5)])
    for duty in (shear, [(signal, 2.5)], {"one": (signal, 2.5)}):
        assert mx.equivalent_range(duty, 5, 2.5, "repeat") == pytest.approx(600)


def test_the_command_counts_a_duty_cycle(multiax):
    Path("a.csv").write_text("F [kN],M\n1,0\n-1,1\n")
    Path("b.csv").write_text("M,F [kN]\n0,2\n0,-2\n")
    options = ("--slope", 1, "--cycles", 1, "--residue", "repeat")
    force, _ = multiax.json("rainflow", "a.csv", "b.csv", "--repeats", "10,3", *options)["channels"]
    assert (force["cycles"], force["equivalent_range"]) == (13, pytest.approx(10 * 2 + 3 * 4))
    assert "a number for each of the 2 files" in multiax.error("rainflow", "a.csv", "b.csv")
    Path("b.csv").write_text("M,F [N]\n0,2\n0,-2\n")
    assert "b.csv has F in N" in multiax.error("rainflow", "a.csv", "b.csv", "--repeats", "1,1")
