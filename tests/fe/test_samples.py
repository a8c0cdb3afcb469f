"""Real solver files, which are not ours to ship. MULTIAX_SAMPLES names their folder."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest

import brute_force
import multiax as mx
from support import STEEL, read_rows, read_with_vtk

FOLDER = Path(os.environ.get("MULTIAX_SAMPLES", "."))
pytestmark = pytest.mark.skipif(
    "MULTIAX_SAMPLES" not in os.environ, reason="MULTIAX_SAMPLES is not set"
)


def test_abaqus_csv():
    rows = read_rows(FOLDER / "abaqus_stress_element_nodal.csv")
    model = mx.read_model(FOLDER / "abaqus_stress_element_nodal.csv")
    assert model.stress[:, 0].tolist() == [
        [float(r[f"S{c}"]) for c in (11, 22, 33, 12, 23, 13)] for r in rows
    ]
    assert model.ids.tolist() == [int(row["node_id"]) for row in rows]
    assert model.labels["element"].tolist() == [int(row["element_id"]) for row in rows]


def test_abaqus_report_gives_both_faces():
    table = np.loadtxt(FOLDER / "abaqus_weldPlate_shell.rpt", skiprows=22)
    model = mx.read_model(FOLDER / "abaqus_weldPlate_shell.rpt")
    for face, first in (("SNEG", 2), ("SPOS", 3)):
        rows = model.labels["face"] == face
        np.testing.assert_array_equal(
            model.stress[rows, 0], np.c_[table[:, first::2], np.zeros((len(table), 2))]
        )
        np.testing.assert_array_equal(model.ids[rows], table[:, 1])


@pytest.mark.filterwarnings("ignore:A principal stress of size")
def test_ansys_marks_its_midside_nodes():
    # Expected values are as ansys-mapdl-reader 0.56 gives them.
    model = mx.read_model(FOLDER / "ansys_beam_static_bc.rst")
    sums = [10539.6282053, 9722.1113628, 34161.0315448, 4981.2590719, 11763.3278702, 11848.5883789]
    assert abs(model.stress).sum(axis=0)[0].tolist() == pytest.approx(sums)
    assert model.stress[model.ids == 1, 0, 4].item() == pytest.approx(1060.9842529)
    assert model.missing.sum() == 222
    assert model.missing[np.isin(model.ids, [41, 92])].all()
    np.testing.assert_array_equal(
        np.isnan(mx.assess(model.stress, STEEL, "crossland").usage), model.missing
    )

    unaveraged = mx.read_model(FOLDER / "ansys_beam_static_bc.rst", location="element")
    for node in model.ids[~model.missing][::9]:
        mean = unaveraged.stress[unaveraged.ids == node].mean(axis=0)
        np.testing.assert_allclose(mean, model.stress[model.ids == node][0], atol=1e-3)


def test_nastran():
    # Expected values are as pyNastran 1.4 gives them.
    model = mx.read_model(FOLDER / "nastran_solid_bending.op2")
    sums = [
        727916.6624663,
        706833.8963888,
        2638932.9456201,
        244989.5498369,
        206953.670197,
        1156227.3702393,
    ]
    assert abs(model.stress).sum(axis=0)[0] == pytest.approx(sums)
    last = [965.86664, 7329.372, 24540.258, -29.783571, 589.54114, -5050.5986]
    assert model.stress[model.ids == 186][0, 0] == pytest.approx(last)


def test_code_aster():
    path = FOLDER / "aster_solid_cantilever.rmed"
    with h5py.File(path) as file:
        (step,) = file["CHA/result__SIGM_ELNO"].values()
        by_component = step["NOE.HE8/MED_NO_PROFILE_INTERNAL/CO"][:].reshape(6, 420, 8)
        (mesh,) = file["ENS_MAA/00000001"].values()
        nodes = mesh["MAI/HE8/NOD"][:].reshape(8, 420).T
    model = mx.read_model(path)
    expected = {
        (element + 1, node): by_component[[0, 1, 2, 3, 5, 4], element, place].tolist()
        for (element, place), node in np.ndenumerate(nodes)
    }
    found = dict(
        zip(
            zip(model.labels["element"], model.ids, strict=True),
            model.stress[:, 0].tolist(),
            strict=True,
        )
    )
    assert found == expected
    # Physics confirms that layout: the elements at a node nearly agree on its stress.
    bending = model.stress[:, 0, 0]
    nodal_means = np.bincount(model.ids, bending)[model.ids] / np.bincount(model.ids)[model.ids]
    assert np.std(bending - nodal_means) < 0.1 * np.std(bending)
    assert mx.read_model(path, field="result__SIEF_ELGA").location == "integration point"


def test_opengeosys_plane_strain():
    path = FOLDER / "opengeosys_2d_sigma4.vtu"
    sigma = read_with_vtk(path)["sigma"]
    np.testing.assert_array_equal(
        mx.read_model(path).stress[:, 0], np.c_[sigma, np.zeros((5120, 2))]
    )


def test_rpc3():
    channels = mx.read_channels(FOLDER / "rpc3_test1.rsp")
    counts = np.fromfile(FOLDER / "rpc3_test1.rsp", "<i2", offset=18 * 512).reshape(5, 2048)
    assert channels.values[:, 0] == pytest.approx(counts[0] * 0.007384259, rel=1e-6)
    assert channels.values[:, 4] == pytest.approx(counts[4] * 0.03056326, rel=1e-6)
    assert (channels.names[0], channels.units[4], channels.time[1]) == (
        "FDO_54xLoc_sh",
        "mm",
        0.004,
    )


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
@pytest.mark.parametrize("suffix", ["rst", "rmed", "op2", "vtu", "rpt", "rsp"])
def test_truncated_files_are_refused(tmp_path, suffix, share):
    data = next(FOLDER.glob(f"*.{suffix}")).read_bytes().rstrip(b"\0")
    (tmp_path / f"cut.{suffix}").write_bytes(data[: int(share * len(data))])
    with pytest.raises(mx.MultiaxError, match=f"cut.{suffix} is truncated"):
        (mx.read_channels if suffix == "rsp" else mx.read_model)(tmp_path / f"cut.{suffix}")


def von_mises(stress):
    normal = stress[..., :3] - stress[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (normal**2).sum(axis=-1) + 3 * (stress[..., 3:] ** 2).sum(axis=-1))


def test_ansys_shells_give_both_faces():
    model = mx.read_model(FOLDER / "ansys_shell63.rst", location="element")
    worst = [von_mises(model.stress[model.labels["face"] == f]).max() for f in ("bottom", "top")]
    assert worst == pytest.approx([4_348_214, 5_228_425], abs=1)
    assert {*mx.read_model(FOLDER / "ansys_shell63.rst").labels["face"]} == {"", "bottom", "top"}


def test_ansys_shells_beside_solids():
    model = mx.read_model(FOLDER / "ansys_shell_and_solid.rst", location="element")
    bottom, top, middle = (
        model.stress[model.labels["face"] == f] for f in ("bottom", "top", "middle")
    )
    np.testing.assert_allclose(
        middle[..., :3], (bottom + top)[..., :3] / 2, atol=1e-5
    )  # the shell is elastic
    # The file's record for the first corner of element 83, in the element's axes.
    record = np.array([10.4274, -0.4602, 0, 0.3711, 0, 0])
    (corner, *_) = model.stress[(model.labels["element"] == 83) & (model.ids == 70), 0]
    assert von_mises(corner) == pytest.approx(von_mises(record), abs=2e-4)


def test_ansys_harmonic():
    model = mx.read_model(FOLDER / "ansys_harmonic.rst", location="element")
    assert (model.analysis, model.steps[0].frequency) == ("harmonic", 343478.2)
    (period,) = model.stress[(model.labels["element"] == 38) & (model.ids == 1155)]
    assert period[0, :2].tolist() == pytest.approx([-33236.6992, -134784.1875])  # its raw record
    np.testing.assert_allclose(period[:180], -period[180:], atol=1e-6)
    with pytest.warns(mx.MultiaxWarning, match="no history"):
        parts = mx.read_model(FOLDER / "ansys_harmonic.rst", field="S")
    amplitude = abs(mx.read_model(FOLDER / "ansys_harmonic.rst").stress).max()
    assert amplitude == pytest.approx(np.hypot(*parts.stress.swapaxes(0, 1)).max(), rel=4e-5)


def test_ansys_modes():
    with pytest.warns(mx.MultiaxWarning, match=r"steps \[1, 2, 3, 4, 5, 6\] .* are mode shapes"):
        model = mx.read_model(FOLDER / "ansys_modal.rst")
    assert model.steps[2].frequency == pytest.approx(145.47839)


def test_ansys_element_numbers():
    model = mx.read_model(FOLDER / "ansys_beam_static_bc.rst", location="element")
    assert np.unique(model.labels["element"]).tolist() == list(range(1, 41))


def test_ansys_contact():
    model = mx.read_model(FOLDER / "ansys_contact.rst")
    assert (len(model.ids), abs(model.stress[:, 0]).max()) == (209, 3_386_123.75)
    assert [(step.step, step.increment) for step in model.steps] == [(1, i) for i in (1, 2, 3, 4)]


def test_a_nastran_transient_from_rest():
    # The sum over the corners of the hexahedron is as pyNastran 1.4 gives it.
    model = mx.read_model(FOLDER / "nastran_transient.op2")
    assert (model.analysis, model.stress.shape[1]) == ("transient", 21)
    assert abs(model.stress).max() == pytest.approx(6439.857)
    assert abs(model.stress[model.labels["element"] == 1]).sum() == pytest.approx(320567.0317)


def test_nastran_results_without_a_mesh():
    with pytest.raises(mx.MultiaxError, match="Put the input deck beside it"):
        mx.read_model(FOLDER / "nastran_results_only.op2")


def test_the_quadratic_shells_of_nx():
    model = mx.read_model(FOLDER / "nastran_nx_quadratic.op2")
    assert {6401, 6413, 7501} <= {*model.labels["element"][~model.missing]}
    assert (model.counts[1].read, model.counts[1].total) == (10, 10)
    assert [check.passed for check in model.checks] == [True, True]


def test_the_last_of_nastrans_design_cycles():
    with pytest.warns(mx.MultiaxWarning) as caught:
        model = mx.read_model(FOLDER / "nastran_design_cycles.op2")
    assert any("design cycles" in str(each.message) for each in caught)
    principal = np.linalg.eigvalsh(brute_force.tensors(model.stress.filled(0)))
    assert abs(principal).max() == pytest.approx(1350.58, abs=0.01)  # the file's own; at first 1244
