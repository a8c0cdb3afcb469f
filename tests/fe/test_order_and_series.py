"""Components, faces and series are found by what the file says, and the rest is stated."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import brute_force
import multiax as mx
from models import CORNERS, NAMED, tetrahedron, write_mesh
from multiax._fe.formats.ansys_elements import ElementType, stress_by_face
from support import DATA, TESTS, read_rows, read_with_vtk, run_python

ABAQUS = "xx,yy,zz,xy,xz,yz"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("point_and_cell.vtu", {}),
        ("point_and_cell.vtu", {"location": "element"}),
        ("spelt_out.vtu", {}),
        ("unnamed_order.vtu", {"order": ABAQUS}),
        ("two_series.xdmf", {}),
        ("no_header.rpt", {"order": ABAQUS}),
        ("no_header.rpt", {"order": f"element,{ABAQUS}"}),
    ],
)
def test_each_value_names_its_component(name, options):
    assert (mx.read_model(DATA / name, **options).stress[:, 0] == NAMED).all()


def test_an_order_by_convention_is_stated(tmp_path):
    with pytest.warns(mx.MultiaxWarning, match=r"taken as xx,yy,zz,xy,yz,xz.*order="):
        mx.read_model(DATA / "unnamed_order.vtu")
    tetrahedron(tmp_path / "a.xdmf", stress=np.sort(NAMED))
    with pytest.warns(mx.MultiaxWarning, match="taken as xx,xy,xz,yy,yz,zz"):
        assert (mx.read_model(tmp_path / "a.xdmf").stress == NAMED).all()


def test_it_is_stated_once_and_only_where_it_matters(tmp_path):
    plane = tetrahedron(tmp_path / "plane.vtu", stress=NAMED * [1, 1, 1, 1, 0, 0])
    assert mx.read_model(plane).stress[0, 0].tolist() == [11, 22, 33, 12, 0, 0]
    solid = tetrahedron(tmp_path / "solid.vtu", stress=NAMED)
    with pytest.warns(mx.MultiaxWarning) as caught:
        mx.read_model([plane, solid, solid])
    assert len(caught) == 1


def test_four_components(tmp_path):
    with pytest.raises(mx.MultiaxError, match=r"2 × 2.*order='xx,xy,yx,yy'"):
        mx.read_model(DATA / "two_by_two.vtu")
    model = mx.read_model(DATA / "two_by_two.vtu", order="xx,xy,yx,yy")
    assert model.stress[0, 0].tolist() == [11, 22, 0, 12, 0, 0]
    steps = [tetrahedron(tmp_path / f"{zz}.vtu", stress=[11.0, 22, zz, 12]) for zz in (22, 33)]
    assert mx.read_model(steps).stress[0, :, 2].tolist() == [22, 33]


def test_every_series_of_an_xdmf_file(tmp_path):
    model = mx.read_model(DATA / "two_series.xdmf")
    np.testing.assert_array_equal(model.stress[0], [NAMED, 2 * NAMED])
    assert [step.time for step in model.steps] == [1, 2]

    def series(name, value, times):
        grids = "".join(
            f'<Grid><Time Value="{t}"/><Attribute Name="{name}" Center="Cell">'
            f'<DataItem Dimensions="1" Format="XML">{t * value}</DataItem></Attribute></Grid>'
            for t in times
        )
        return f'<Grid GridType="Collection" CollectionType="Temporal">{grids}</Grid>'

    mesh = (DATA / "two_series.xdmf").read_text().partition('<Grid Name="stress"')[0]
    parts = map(series, ["sigma_xx", "sigma_yy", "sigma_xy"], [11, 22, 12], [[2, 4]] * 3)
    (tmp_path / "a.xdmf").write_text(
        mesh + series("T", 1, range(5)) + "".join(parts) + "</Domain></Xdmf>"
    )
    assert mx.read_model(tmp_path / "a.xdmf").stress[0, :, 3].tolist() == [24, 48]


def test_a_sound_file_is_never_called_damaged(tmp_path):
    text = (DATA / "two_series.xdmf").read_text()
    (tmp_path / "a.xdmf").write_text(text.replace("Tetrahedron", "3DCoRectMesh"))
    with pytest.raises(mx.MultiaxError, match=r"multiax cannot read .* may well be sound"):
        mx.read_model(tmp_path / "a.xdmf")
    (tmp_path / "a.xdmf").write_text(text[:-100])
    with pytest.raises(mx.MultiaxError, match="is truncated"):
        mx.read_model(tmp_path / "a.xdmf")


@pytest.mark.parametrize(
    ("routine", "membrane", "option_8", "faces"),
    [
        (63, 0, 0, "bottom,top"),
        (181, 0, 2, "bottom,top,middle"),
        (281, 0, 1, "bottom,layer 1 top,layer 2 bottom,top"),
        (181, 0, 2, "bottom,layer 1 top,layer 1 middle,layer 2 bottom,top,layer 2 middle"),
        (181, 1, 1, ",layer 2"),
    ],
)
def test_the_faces_and_layers_of_an_ansys_shell(routine, membrane, option_8, faces):
    kind = ElementType(routine, (membrane, *[0] * 6, option_8), corners=4)
    faces, angles = faces.split(","), [30.0, 20, 10]
    stored = np.arange(len(faces) * 4)[:, None] * NAMED
    record = np.array([np.pad(stored, ((0, 0), (0, 5))).ravel()])  # with principal stresses
    found = stress_by_face(kind, record, np.array([angles * 4 + [0] * 3]), 11)
    assert list(found) == faces
    z, x, y = (
        Rotation.from_rotvec(a * np.eye(3)[i], True).as_matrix()
        for a, i in zip(angles, (2, 0, 1), strict=True)
    )
    expected = z @ x @ y @ brute_force.tensors(stored) @ (z @ x @ y).T
    np.testing.assert_allclose(
        brute_force.tensors(np.concatenate([*found.values()], 1)[0]), expected, atol=1e-9
    )


@pytest.mark.parametrize(
    ("kind", "mirrored"), [("frd", 0), ("wedge", 0), ("wedge", 1), ("wedge15", 0), ("wedge15", 1)]
)
def test_written_wedges_have_a_positive_volume(multiax, tmp_path, kind, mirrored):
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    source = DATA / "wedge.frd"
    if kind != "frd":
        corners = np.r_[CORNERS[:3], CORNERS[:3] + CORNERS[3]] * [1, 1, -1 if mirrored else 1]
        edges = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)]
        points = np.r_[corners, corners[edges].mean(axis=1)][: 6 if kind == "wedge" else 15]
        stress = {"S": np.tile([100.0, 0, 0, 0, 0, 0], (len(points), 1))}
        source = tmp_path / "a.vtu"
        write_mesh(source, points, [(kind, [np.arange(len(points))])], stress)
    write_job(tmp_path, source)
    multiax.text("run", "job.toml")
    reader, sizes = vtkXMLUnstructuredGridReader(file_name="job_result.vtu"), vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    assert sizes.GetOutput().GetCellData().GetArray("Volume").GetValue(0) == pytest.approx(0.5)


def write_job(folder, model):
    (folder / "job.toml").write_text(
        f"criteria = 'crossland'\n[model]\nfile = '{model}'\n"
        f"[loads]\nchannels = '{DATA}/big_endian.rsp'\n"
        "[materials]\ndefault = { reversed_tension = 419e2, reversed_torsion = 286e2 }"
    )
    return folder / "job.toml"


def test_solvers_own_files_and_tables_need_no_mesh_library(tmp_path):
    program = (
        "import sys; sys.modules.update(meshioplusplus=None, h5py=None, vtkmodules=None)\n"
        "import multiax._cli; [multiax.read_model(sys.argv.pop()) for _ in range(3)]; "
        "multiax._cli.main()"
    )
    job = write_job(tmp_path, DATA / "wedge.frd")
    done = run_python(
        "-c",
        program,
        "run",
        job,
        TESTS / "samples" / "report.rpt",
        DATA / "files" / "killed.rst",
        DATA / "files" / "included.op2",
    )
    assert done.returncode == 0, done.stderr
    usage = [float(row["crossland_usage"]) for row in read_rows(tmp_path / "job_result.csv")]
    assert read_with_vtk(tmp_path / "job_result.vtu")["crossland_usage"].tolist() == usage


def xdmf(path, *grids):
    mesh = (DATA / "two_series.xdmf").read_text().partition('<Grid Name="stress"')[0]
    path.write_text(mesh + "".join(grids) + "</Domain></Xdmf>")
    return path


def grid(name, value, time=None):
    item = f'<DataItem Dimensions="1 9" Format="XML">{value}{" 0" * 8}</DataItem>'
    when = "" if time is None else f'<Time Value="{time}"/>'
    return f'<Grid>{when}<Attribute Name="{name}" Center="Cell">{item}</Attribute></Grid>'


@pytest.mark.parametrize(
    "form", ['<Grid CollectionType="temporal">{}</Grid>', "<Grid>{}</Grid>", "{}"]
)
def test_xdmf_steps_keep_the_order_of_the_file(tmp_path, form):
    series = ("".join(grid(n, v, t) for v, t in enumerate([0, 1, 0.5])) for n in ("u", "sigma"))
    model = mx.read_model(xdmf(tmp_path / "a.xdmf", *map(form.format, series)))
    assert (model.stress[0, :, 0].tolist(), model.steps[2].time) == ([0, 1, 2], 0.5)


def test_no_xdmf_grid_is_dropped(tmp_path):
    with pytest.raises(mx.MultiaxError, match="several of its grids hold 'sigma'"):
        mx.read_model(xdmf(tmp_path / "a.xdmf", grid("sigma", 1), grid("sigma", 3)))


def test_arrays_for_each_component(tmp_path):
    arrays = {"stress_xx": 11, "stress_xy": 12, "stress_yx": 12, "stress_yy": 22, "id": [1, 2]}
    model = mx.read_model(tetrahedron(tmp_path / "a.vtu", **arrays))
    assert model.stress[0, 0].tolist() == [11, 22, 0, 12, 0, 0]
    arrays = {"Stress xx [MPa]": 1, "Stress yy [MPa]": 1, "Stress xy [Pa]": 1}
    with pytest.raises(mx.MultiaxError, match="mixed units"):
        mx.read_model(tetrahedron(tmp_path / "b.vtu", **arrays))


def test_steps_of_a_table_may_list_their_points_in_any_order(tmp_path):
    (tmp_path / "a.csv").write_text(
        "time,node,S11,S22,S12\n1,5,1,0,0\n1.0,7,2,0,0\n2,7,4,0,0\n2,5,3,0,0"
    )
    assert mx.read_model(tmp_path / "a.csv").stress[..., 0].tolist() == [[1, 3], [2, 4]]
