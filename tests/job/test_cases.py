"""Small jobs whose geometry or files can mislead. Each right value is that of a plain twin."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import multiax as mx
from support import DATA

STEEL = ("--tensile-strength", 600, "--group", "steel", "-c", "findley")
pytestmark = pytest.mark.filterwarnings("ignore:.*Refine the mesh")


@pytest.fixture
def job(multiax):
    shutil.copytree(DATA / "jobs", ".", dirs_exist_ok=True)

    def job(name, old="", new=""):
        path = Path(f"{name}.toml")
        path.write_text(path.read_text().replace(old, new))
        return mx.run_job(path)

    return job


def test_a_model_in_metres_is_asked_for_its_unit(job):
    with pytest.raises(mx.MultiaxError, match="unit of length"):
        job("metres")
    result = job("metres", "scale", "length_unit = 'm'\nscale")["findley"]
    assert (np.nanmax(result.usage), result.passes) == (pytest.approx(1.104, abs=1e-3), False)


def test_no_size_passes_for_millimetres_in_silence(job):
    with pytest.warns(mx.MultiaxWarning) as caught:
        job("two_bodies", 'method = "point"\nlength = 0.25', 'method = "gradient"')
    assert any("unit of length" in str(each.message) for each in caught)


def test_a_flat_shell_is_all_surface(job):
    (spot,) = job("flat_plate")["findley"].hot_spots
    assert (spot["id"], spot["usage"]) == (40, pytest.approx(1.185, abs=1e-3))


def test_no_path_enters_another_body(job):
    assert job("two_bodies")["findley"].usage[0] == pytest.approx(1.094, abs=1e-3)


def test_repeated_points_are_stitched(job):
    results = job("unstitched")
    assert np.nanmax(results["findley"].usage) == pytest.approx(1.154, abs=1e-3)
    assert any("stitched" in remark for remark in results.remarks)


def test_a_harmonic_result_on_a_static_step(job):
    assert job("preload")["findley"].usage.max() == pytest.approx(0.8893, abs=1e-4)


def test_a_shell_in_its_own_axes_is_in_pure_shear(job):
    np.testing.assert_allclose(job("upright_shell")["findley"].biaxiality, -1, atol=1e-6)


def test_local_axes_show_on_the_surface(job):
    Path("axes.toml").write_text(
        "criteria = 'findley'\nmodel.file = 'local_axes.frd'\npoints.surface = true\n"
        "materials.default = { tensile_strength = 600, group = 'steel' }"
    )
    with pytest.warns(mx.MultiaxWarning) as caught:
        mx.run_job("axes.toml")
    assert any("local axes" in str(each.message) for each in caught)


def test_nodes_are_no_steps(job, multiax):
    assert "model" in multiax.error("assess", "nodes_as_steps.csv", *STEEL)


def test_a_rosette_goes_by_its_headings(job, multiax):
    gauge = ("--rosette", "0,45,90", "--young", 200e3, "--poisson", 0.3)
    (result,) = multiax.json("assess", "rosette_named.csv", *gauge, *STEEL)["results"]
    assert result["usage"] == pytest.approx(200 / 270, 1e-3)
