"""Modes, harmonic parts, increments, mid-surfaces and forces must not pass for a history."""

from pathlib import Path

import numpy as np
import pytest

import multiax as mx
from models import NAMED, tetrahedron
from op2_files import harmonic_op2
from support import DATA, STEEL, TESTS, read_rows

OURS = "xx,yy,zz,xy,yz,xz"


def raw_blocks(name, field):
    """The (blocks, nodes, 6) values of a text .frd, by their columns."""
    blocks = (DATA / name).read_text().split(f" -4  {field:8}")[1:]
    lines = [[r for r in b.split("\n -3")[0].split("\n") if r[:3] == " -1"] for b in blocks]
    return np.array([[[r[13 + 12 * i :][:12] for i in range(6)] for r in b] for b in lines], float)


def write_job(model, options="", loads=""):
    Path("rig.csv").write_text("a,b\n1,1\n-1,-1\n")
    Path("job.toml").write_text(
        f"criteria = 'crossland'\n[model]\nfile = '{model}'\n{options}\n{loads}\n"
        "[materials]\ndefault = { reversed_tension = 419, reversed_torsion = 286 }"
    )
    return "job.toml"


def test_each_step_says_what_it_is():
    model = mx.read_model(DATA / "increments.frd")
    np.testing.assert_array_equal(
        model.stress.swapaxes(0, 1), raw_blocks("increments.frd", "STRESS")
    )
    assert model.analysis == "static"
    assert [(s.step, s.increment, s.time) for s in model.steps] == [
        (step, increment, step - 1 + increment / 4) for step in (1, 2) for increment in (1, 2, 3, 4)
    ]


def test_the_last_increments():
    model = mx.read_model(DATA / "increments.frd", increments="last")
    assert abs(model.stress).max(axis=(0, 2)) == pytest.approx([107.94, 180.68], abs=0.005)
    assert mx.read_model([DATA / "increments.frd"] * 2, increments="last").stress.shape[1] == 4
    with pytest.raises(mx.MultiaxError, match="needs the solver's steps"):
        mx.read_model(DATA / "two_series.xdmf", increments="last")


def test_a_job_keeps_its_increments_and_is_told_of_them(multiax):
    loads = "[loads]\nchannels = 'rig.csv'\ncases = { a = 1, b = 2 }"
    raw = raw_blocks("increments.frd", "STRESS")
    for option, frames in (
        ("", [0, 1]),
        ("increments = 'all'", [0, 1]),
        ("increments = 'last'", [3, 7]),
    ):
        output = multiax.json("run", write_job(DATA / "increments.frd", option, loads))
        peak = raw[frames].sum(axis=0)
        usage = mx.assess(np.stack([peak, -peak], axis=1), STEEL, "crossland").usage
        assert output["hot_spots"]["crossland"][0]["usage"] == pytest.approx(usage.max())
        told = ["step 2 is solver step 1, increment 2, time 0.5" in w for w in output["warnings"]]
        assert sum(told) == (not option)
        assert any("left out" in w for w in output["warnings"]) == (frames == [0, 1])


def test_a_harmonic_result_is_one_period():
    with pytest.raises(mx.MultiaxError, match=r"frequency=, from \[500, 543.4931, 586.9861"):
        mx.read_model(DATA / "harmonic.frd")
    model = mx.read_model(DATA / "harmonic.frd", frequency=587)
    assert abs(model.stress).max() == pytest.approx(328.65, rel=5e-5)
    assert (model.analysis, model.steps[90].frequency, model.steps[90].phase) == (
        "harmonic",
        586.9861451,
        90,
    )
    np.testing.assert_allclose(model.stress[:, 0], raw_blocks("harmonic.frd", "STRESS")[2])
    np.testing.assert_allclose(
        model.stress[:, 270], raw_blocks("harmonic.frd", "STRESSI")[2], atol=1e-9
    )
    with pytest.warns(mx.MultiaxWarning, match="nearest to 50 is 500"):
        mx.read_model(DATA / "harmonic.frd", frequency=50)
    with pytest.raises(mx.MultiaxError, match="Its analysis is static"):
        mx.read_model(DATA / "increments.frd", frequency=587)


@pytest.mark.parametrize("field", ["STRESS", "STRESSI"])
def test_the_parts_can_still_be_had_by_name(field):
    with pytest.warns(mx.MultiaxWarning, match="no history"):
        model = mx.read_model(DATA / "harmonic.frd", field=field)
    np.testing.assert_array_equal(model.stress.swapaxes(0, 1), raw_blocks("harmonic.frd", field))


def test_a_job_finds_the_worst_frequency(multiax):
    output = multiax.json("run", write_job(DATA / "harmonic.frd", "frequency = 'each'"))
    stress = raw_blocks("harmonic.frd", "STRESS") + 1j * raw_blocks("harmonic.frd", "STRESSI")
    turning = np.exp(2j * np.pi * np.arange(1000) / 1000)[:, None]
    usage = mx.assess((stress[:, :, None] * turning).real, STEEL, "crossland").usage
    rows = read_rows("job_result.csv")
    assert [float(row["crossland_usage"]) for row in rows] == pytest.approx(usage.max(axis=0), 1e-4)
    assert output["hot_spots"]["crossland"][0]["frequency"] == pytest.approx(586.986)
    one = multiax.json("run", write_job(DATA / "harmonic.frd", "frequency = 500"))
    assert one["hot_spots"]["crossland"][0]["usage"] == pytest.approx(usage[0].max(), 1e-4)
    assert "frequency=" in multiax.error("run", write_job(DATA / "harmonic.frd"))
    assert "no history" in multiax.error(
        "run", write_job(DATA / "harmonic.frd", "field = 'STRESS'")
    )


@pytest.mark.parametrize("as_phase", [False, True])
def test_a_nastran_frequency_response(tmp_path, as_phase):
    stress = NAMED + 1j * NAMED[::-1]
    path = harmonic_op2(tmp_path / "a.op2", {10: 0 * stress, 20: stress}, as_phase)
    with pytest.raises(mx.MultiaxError, match=r"from \[10, 20\]"):
        mx.read_model(path)
    model = mx.read_model(path, frequency=20)
    assert model.ids.tolist() == [1, 2, 3, 4]  # the corners, though they agree at 10 Hz
    expected = np.array([1, 1, 1, 2])[:, None, None] * [stress.real, -stress.imag]
    np.testing.assert_allclose(model.stress[:, [0, 90]], expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("kind", "mode", "analysis"),
    [(2, "", "modal"), (3, "    1PMODE  7\n", "modal"), (4, "", "buckling")],
)
def test_calculix_modes_of_any_sort(tmp_path, kind, mode, analysis):
    text = (
        (DATA / "wedge.frd").read_text().replace("0    1           1", f"{kind}    1           1")
    )
    (tmp_path / "m.frd").write_text(text.replace("  100C", mode + "  100C"))
    with pytest.warns(mx.MultiaxWarning, match="are mode shapes"):
        assert mx.read_model(tmp_path / "m.frd", increments="last").analysis == analysis


@pytest.mark.parametrize(
    ("frame", "analysis"),
    [
        ("Mode         1: Value =  1.4E+07 Freq =   587.     (cycles/time)", "modal"),
        ("Mode         1: EigenValue =   9124.", "buckling"),
        ("Increment      1: Frequency =    587.", "harmonic"),
    ],
)
def test_abaqus_frames_that_are_no_load(tmp_path, frame, analysis):
    report = (TESTS / "samples" / "report.rpt").read_text()
    (tmp_path / "a.rpt").write_text(report.replace("Increment      1: Step Time =    1.000", frame))
    (tmp_path / "a.csv").write_text(f"Frame,Node Label,S11,S22,S12\n{frame},1,1,2,3\n")
    for name in ("a.rpt", "a.csv"):
        with pytest.warns(mx.MultiaxWarning, match="mode shapes|no history"):
            assert mx.read_model(tmp_path / name).analysis == analysis


def test_the_last_increments_of_a_table(tmp_path):
    frames = [("Pull", 1, 0.5), ("Pull", 2, 1), ("Twist", 1, 1)]
    rows = [f"{s},Increment {i}: Step Time = {t},7,{n},0,0\n" for n, (s, i, t) in enumerate(frames)]
    (tmp_path / "a.csv").write_text("Step,Frame,Node Label,S11,S22,S12\n" + "".join(rows))
    model = mx.read_model(tmp_path / "a.csv", increments="last")
    assert model.stress[0, :, 0].tolist() == [1, 2]
    assert [(s.step, s.increment, s.time) for s in model.steps] == [(1, 2, 1), (2, 1, 1)]


@pytest.mark.parametrize("suffix", ["vtu", "xdmf"])
def test_modes_that_only_a_name_tells_of(tmp_path, suffix):
    path = tetrahedron(tmp_path / f"a.{suffix}", stress=NAMED, eigenvector=[1, 2, 3])
    with pytest.warns(mx.MultiaxWarning, match="mode shapes"):
        mx.read_model(path, order=OURS)


def test_a_mid_surface_is_pointed_out(tmp_path):
    with pytest.warns(mx.MultiaxWarning, match="bending has been averaged away"):
        assert abs(mx.read_model(DATA / "shell_mid_surface.frd").stress).max() == 26.6361
    with pytest.warns(mx.MultiaxWarning, match="bending has been averaged away"):
        mx.read_model(tetrahedron(tmp_path / "a.vtu", MembraneStress=NAMED), order=OURS)
    for face, message in (("Mid", "averaged away"), ("SPOS", "one face")):
        (tmp_path / "a.csv").write_text(f'Node,Section Point,S11,S22,S12\n1,"{face}, (0)",1,2,3\n')
        with pytest.warns(mx.MultiaxWarning, match=message):
            mx.read_model(tmp_path / "a.csv")


def test_plane_elements_are_no_shells(tmp_path):
    head, _, results = (DATA / "shell_mid_surface.frd").read_text().partition(" -4")
    plane = f"{1:12.5E}" * 4 + f"{1e-14:12.5E}" * 2
    lines = [line[:13] + plane if line[:3] == " -1" else line for line in results.split("\n")]
    (tmp_path / "a.frd").write_text(head + " -4" + "\n".join(lines))
    assert mx.read_model(tmp_path / "a.frd").stress[0, 0, 0] == 1


def test_section_forces_are_refused(tmp_path):
    with pytest.raises(mx.MultiaxError, match="section forces"):
        mx.read_model(DATA / "section_forces.frd")
    path = tetrahedron(tmp_path / "a.vtu", S=NAMED)
    names = ["NXX", "NYY", "NXY", "MXX", "MYY", "MXY"]
    named = "".join(f' ComponentName{i}="{name}"' for i, name in enumerate(names))
    path.write_bytes(path.read_bytes().replace(b'Name="S"', b'Name="S"' + named.encode()))
    with pytest.raises(mx.MultiaxError, match="section forces"):
        mx.read_model(path, order=OURS)


def test_an_error_estimate_is_not_the_stress():
    with pytest.raises(mx.MultiaxError, match="field= if it is one of StressError"):
        mx.read_model(DATA / "error_field.vtu")
    named = mx.read_model(DATA / "error_field.vtu", field="StressError", order=OURS)
    np.testing.assert_array_equal(named.stress[0, 0], NAMED)


@pytest.mark.parametrize("suffix", ["vtu", "xdmf", "med"])
@pytest.mark.parametrize(
    "name",
    [
        "stress_rate",
        "backstress",
        "BackStress",
        "sigma_dev",
        "DeviatoricStress",
        "sigma_dot",
        "sigmadev",
        "dstress",
    ],
)
def test_other_tensors_are_not_the_stress(tmp_path, suffix, name):
    with pytest.raises(mx.MultiaxError, match="field="):
        mx.read_model(tetrahedron(tmp_path / f"a.{suffix}", **{name: NAMED}), order=OURS)
    both = tetrahedron(tmp_path / f"b.{suffix}", **{name: -NAMED, "stress": NAMED})
    np.testing.assert_array_equal(mx.read_model(both, order=OURS).stress[0, 0], NAMED)


def test_load_cases_are_no_increments(tmp_path):
    rows = "".join(f"Step-1,Load Case: LC{n},7,{n},0,0\n" for n in (1, 2))
    (tmp_path / "a.csv").write_text("Step,Frame,Node Label,S11,S22,S12\n" + rows)
    assert mx.read_model(tmp_path / "a.csv", increments="last").stress[0, :, 0].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("Load case", "Mode 1 (12.3 Hz)", "mode shapes"),
        ("Mode No", "1", "mode shapes"),
        ("Layer", "Middle", "averaged away"),
        ("Section Point", "(fraction = 0.0)", "averaged away"),
    ],
)
def test_what_a_column_tells(tmp_path, column, cell, message):
    (tmp_path / "a.csv").write_text(f"{column},Node,S11,S22,S12\n{cell},1,1,2,3\n")
    with pytest.warns(mx.MultiaxWarning, match=message):
        mx.read_model(tmp_path / "a.csv")


def test_periods_of_a_load_that_is_not_harmonic(tmp_path):
    """CalculiX writes them as a transient, with the frequency after the count of nodes."""
    lines = (DATA / "increments.frd").read_text().split("\n")
    for i, line in enumerate(lines):
        if line.startswith("  100C"):
            lines[i] = f"{line[:36]}{100 if line[11] < '5' else 300:12.5E}{'1':>10}{line[58:]}"
    (tmp_path / "a.frd").write_text("\n".join(lines))
    with pytest.raises(mx.MultiaxError, match=r"frequency=, from \[100, 300\]"):
        mx.read_model(tmp_path / "a.frd")
    stress = mx.read_model(tmp_path / "a.frd", frequency=300).stress
    np.testing.assert_array_equal(stress.swapaxes(0, 1), raw_blocks("increments.frd", "STRESS")[4:])
