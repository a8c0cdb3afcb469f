from pathlib import Path

import pytest

from support import DATA, ROOT, TESTS

SAMPLES = TESTS / "samples"


@pytest.mark.parametrize(
    ("path", "kind", "words"),
    [
        (DATA / "increments.frd", "model", ["static", "solver step 2, increment 4", "180.68"]),
        (DATA / "harmonic.frd", "model", ["harmonic", "586.986 Hz", "328.649"]),
        (DATA / "unnamed_order.vtu", "model", ["cauchy_stress", "by VTK's convention"]),
        (DATA / "error_field.vtu", "model", ["StressError"]),
        (SAMPLES / "report.rpt", "model", ["SNEG, SPOS", "PLATE.Skin", "1 without stress"]),
        (DATA / "spaces_in_names.csv", "history", ["MPa", "Shear Stress XY"]),
        (DATA / "whole_number_scale.rsp", "channels", ["F1", "60000", "2,048"]),
        (DATA / "closing_sentence.out", "channels", ["Load", "-5"]),
        (DATA / "spaces_in_sn_names.csv", "S-N points", ["120,000 to 900,000"]),
        (SAMPLES / "tests_v1.csv", "table of tests", ["largest stress"]),
        (ROOT / "examples" / "steel.toml", "material", ["reversed_torsion"]),
        (SAMPLES / "job_v1.toml", "job", ["findley", "weld"]),
    ],
)
def test_every_kind_of_file(multiax, path, kind, words):
    assert multiax.json("inspect", path)["kind"] == kind
    shown = multiax.text("inspect", path)
    assert [word for word in words if word not in shown] == []


def test_the_options_of_the_readers(multiax):
    steps = multiax.json("inspect", DATA / "increments.frd", "--increments", "last")["steps"]
    assert [(s["step"], s["increment"], round(abs(s["largest"]), 2)) for s in steps] == [
        (1, 4, 107.94),
        (2, 4, 180.68),
    ]
    seen = multiax.json("inspect", DATA / "no_header.rpt", "--order", "xx,yy,zz,xy,xz,yz")
    assert (seen["kind"], seen["points"]) == ("model", 2)


def test_faults_are_told(multiax):
    Path("a.csv").write_text("sxx,S_Mises\n1,2\n")
    assert "As a history: a.csv, column 2" in multiax.text("inspect", "a.csv")
    Path("a.csv").write_text("sxx,sxy\n1,2\n3,\n")
    assert "line 3, column 2" in multiax.error("inspect", "a.csv")
    assert "section forces" in multiax.error("inspect", DATA / "section_forces.frd")
    assert "cannot read" in multiax.error("inspect", "none.csv")
