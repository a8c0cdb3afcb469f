"""VTK's formats, XDMF and Exodus, in files that their own libraries write."""

import h5py
import netCDF4
import numpy as np
import pytest
from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkIOExodus import vtkExodusIIWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import multiax as mx
from models import (
    CORNERS,
    CUBE,
    NAMED,
    OURS,
    tetrahedron,
    vtk_grid,
    write_grid,
    write_mesh,
    xdmf_attribute,
    xdmf_item,
)
from multiax.testing import check_reader
from open_files import CELLS, POINTS, SCALARS, STRESS, exodus
from support import DATA, read_with_vtk

FILES = DATA / "files"


@pytest.mark.parametrize("suffix", ["vtu", "vtk", "vtkhdf"])
def test_a_grid_of_mixed_cells_keeps_their_order(tmp_path, suffix):
    cells = [
        ("hexahedron", CELLS[:2]),
        ("tetra", CELLS[2:3, [0, 1, 3, 4]]),
        ("hexahedron", CELLS[3:4]),
    ]
    stress = np.outer([1, 2, 3, 4], NAMED)
    path = write_mesh(
        tmp_path / f"a.{suffix}",
        POINTS,
        cells,
        None,
        {"stress": [stress], "element_id": [[9, 7, 8, 5]]},
    )
    model = mx.read_model(path, order=OURS)
    np.testing.assert_array_equal(model.stress[:, 0], stress)
    assert model.ids.tolist() == [9, 7, 8, 5]
    assert model.mesh.cells_dict["hexahedron"].tolist() == CELLS[[0, 1, 3]].tolist()
    check_reader("vtk", path, stress[:, None])


def test_a_series_in_vtkhdf(tmp_path):
    """As the format's description has it: one mesh, and each step's offset into the arrays."""
    path = write_mesh(tmp_path / "a.vtkhdf", POINTS, [("hexahedron", CELLS)])
    with h5py.File(path, "a") as file:
        top, zeros = file["VTKHDF"], np.zeros(3, np.int64)
        top["PointData/stress"] = np.concatenate([STRESS, -STRESS, 2 * STRESS])
        top["Steps/Values"] = [0.5, 1, 4]
        top["Steps"].attrs["NSteps"] = 3
        for name in ("PartOffsets", "PointOffsets", "CellOffsets", "ConnectivityIdOffsets"):
            top[f"Steps/{name}"] = zeros
        top["Steps/NumberOfParts"] = zeros + 1
        top["Steps/PointDataOffsets/stress"] = len(POINTS) * np.arange(3)
    model = mx.read_model(path, order=OURS)
    np.testing.assert_array_equal(model.stress, STRESS[:, None] * [[1], [-1], [2]])
    assert [step.time for step in model.steps] == [0.5, 1, 4]


def collection(path, *entries):
    listed = "".join(f'<DataSet timestep="{time}" file="{name}"/>' for time, name in entries)
    path.write_text(f'<VTKFile type="Collection"><Collection>{listed}</Collection></VTKFile>')
    return path


def test_a_collection_goes_by_its_times(tmp_path):
    for k in (1, 2):
        tetrahedron(tmp_path / f"{k}.vtu", stress=k * NAMED)
    model = mx.read_model(collection(tmp_path / "a.pvd", (10, "1.vtu"), (9, "2.vtu")), order=OURS)
    assert (model.stress[0, :, 0].tolist(), model.steps[0].time) == ([22, 11], 9)
    with pytest.raises(mx.MultiaxError, match=r"both 1.vtu and 2.vtu at the time 1"):
        mx.read_model(collection(tmp_path / "a.pvd", (1, "1.vtu"), (1, "2.vtu")))
    with pytest.raises(mx.MultiaxError, match=r"3.vtu"):
        mx.read_model(collection(tmp_path / "a.pvd", (1, "1.vtu"), (2, "3.vtu")), order=OURS)


def test_a_lost_piece_is_not_passed_over(tmp_path):
    for k in (1, 2):
        tetrahedron(tmp_path / f"{k}.vtu", stress=k * NAMED)
    array = '<PDataArray type="Float64" Name="{}" NumberOfComponents="{}"/>'.format
    (tmp_path / "a.pvtu").write_text(
        '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>'
        f"<PPointData>{array('stress', 6)}</PPointData><PPoints>{array('Points', 3)}</PPoints>"
        '<Piece Source="1.vtu"/><Piece Source="2.vtu"/></PUnstructuredGrid></VTKFile>'
    )
    with pytest.warns(mx.MultiaxWarning, match="2 pieces"):
        assert mx.read_model(tmp_path / "a.pvtu", order=OURS).stress[::4, 0, 0].tolist() == [11, 22]
    (tmp_path / "2.vtu").unlink()
    with pytest.raises(mx.MultiaxError, match=r"2.vtu"):
        mx.read_model(tmp_path / "a.pvtu", order=OURS)


def test_steps_on_other_cells_are_pointed_out(tmp_path):
    paths = [
        write_mesh(tmp_path / f"{i}.vtu", POINTS, [("hexahedron", cells)], SCALARS)
        for i, cells in enumerate([CELLS, len(POINTS) - 1 - CELLS])
    ]
    with pytest.warns(mx.MultiaxWarning, match=r"steps \[2\] have other cells"):
        mx.read_model(paths)


def test_solids_without_stress_are_named(tmp_path):
    stress = np.where(np.arange(12)[:, None] == 7, np.nan, NAMED)
    cells = [("hexahedron", CELLS), ("quad", CELLS[:2, :4]), ("line", CELLS[:1, :2])]
    path = write_mesh(
        tmp_path / "a.vtu", POINTS, cells, None, {"stress": [stress, np.full((3, 6), np.nan)]}
    )
    with pytest.warns(mx.MultiaxWarning, match=r"elements \[7\] are left out"):
        count = mx.read_model(path, order=OURS).counts[1]
    assert (count.total, count.read, list(count.left_out.values())) == (15, 11, [1, 1, 2])


def test_polyhedra_and_cells_of_any_order_are_written_again(multiax):
    grid = vtk_grid(
        CUBE,
        [("voxel", [[0, 1, 3, 2, 4, 5, 7, 6]]), ("lagrange", [[0, 1, 3, 4]])],
        {"S": np.outer(range(8), 9 * NAMED)},
    )
    faces = [[0, 3, 1], [0, 1, 4], [1, 3, 4], [0, 4, 3]]
    stream = vtkIdList()
    for number in (4, *(n for face in faces for n in (3, *face))):
        stream.InsertNextId(number)
    grid.InsertNextCell(42, stream)
    write_grid("a.vtu", grid)
    with open("job.toml", "w") as job:
        job.write(
            f"criteria = 'crossland'\nmodel = {{ file = ['a.vtu', 'a.vtu'], order = '{OURS}' }}\n"
            "materials.default = { reversed_tension = 419, reversed_torsion = 286 }"
        )
    multiax.text("run", "job.toml")
    assert len(read_with_vtk("job_result.vtu")["crossland_usage"]) == 8
    reader = vtkXMLUnstructuredGridReader(file_name="job_result.vtu")
    reader.Update()
    again = reader.GetOutput()
    assert [again.GetCellType(i) for i in range(3)] == [12, 71, 42]
    assert again.GetCell(2).GetNumberOfFaces() == 4


def test_exodus_by_its_own_library(tmp_path):
    blocks = {"ObjectId": [np.repeat([4, 9], 6).astype(np.int32)]}
    writer = vtkExodusIIWriter(file_name=str(tmp_path / "a.exo"))
    writer.SetInputData(vtk_grid(POINTS, [("hexahedron", CELLS)], SCALARS, blocks))
    writer.SetStoreDoubles(1)
    writer.Write()
    del writer
    model = mx.read_model(tmp_path / "a.exo")
    np.testing.assert_array_equal(model.positions, POINTS)
    assert model.mesh.cells_dict["hexahedron"].tolist() == CELLS.tolist()
    assert [len(points) for points in model.regions.values()] == [24, 24]
    check_reader("exodus", tmp_path / "a.exo", STRESS[:, None])


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4_CLASSIC"])
def test_exodus_in_each_form_of_netcdf(tmp_path, form):
    model = mx.read_model(exodus(tmp_path / "a.e", form))
    expected = np.multiply.outer(np.outer(range(12), [1, -1]), NAMED)
    assert (model.ids[1], model.missing[0], list(model.regions)) == (
        101,
        True,
        ["block_1", "steel"],
    )
    assert [step.time for step in model.steps] == [0.5, 1]
    check_reader("exodus", tmp_path / "a.e", np.r_[np.full((1, 2, 6), np.nan), expected])


def test_exodus_in_a_form_that_is_not_known(tmp_path):
    with pytest.raises(mx.MultiaxError, match="CDF-5"):
        mx.read_model(exodus(tmp_path / "a.e", "NETCDF3_64BIT_DATA"))


def test_an_xdmf_reference_is_followed():
    model = mx.read_model(FILES / "second_geometry.xdmf")
    assert (model.positions[:, 0].min(), model.positions[:, 0].max()) == (100, 110)


def test_xdmf_with_its_heavy_data(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["all"] = np.stack([STRESS, -STRESS])
        file["cells"] = np.r_[np.c_[np.full(12, 9), CELLS + 1].ravel(), 2, 2, 1, 2, 6, 1, 2, 4, 7]
    POINTS.astype(">f4").tofile(tmp_path / "points.bin")
    count = len(POINTS)

    def step(k):
        slab = (
            f'<DataItem ItemType="HyperSlab" Dimensions="1 {count} 6">'
            f"{xdmf_item([[k, 0, 0], [1, 1, 1], [1, count, 6]])}"
            '<DataItem Format="HDF">a.h5:/all</DataItem></DataItem>'
        )
        shape = "xpointer(//Grid[@Name=&quot;mesh&quot;]/*[self::Topology or self::Geometry])"
        return (
            f'<Grid><xi:include xpointer="{shape}"/>{xdmf_attribute("stress", STRESS, slab)}</Grid>'
        )

    text = f"""<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>
        <Grid Name="other"><Geometry>{xdmf_item(CORNERS)}</Geometry>
        <Topology Type="Tetrahedron">{xdmf_item([[0, 1, 2, 3]])}</Topology></Grid>
        <Grid Name="mesh"><Geometry>
        <DataItem Format="Binary" Endian="Big" Dimensions="{count} 3">points.bin</DataItem>
        </Geometry>
        <Topology Type="Mixed" BaseOffset="1" NumberOfElements="14">
        <DataItem Format="HDF">a.h5:/cells</DataItem></Topology></Grid>
        <Grid GridType="Collection" CollectionType="Temporal">
        <Time TimeType="List">{xdmf_item([2.0, 3])}</Time>{step(0)}{step(1)}</Grid>
        </Domain></Xdmf>"""
    (tmp_path / "a.xdmf").write_text(text)
    model = mx.read_model(tmp_path / "a.xdmf", order=OURS)
    np.testing.assert_array_equal(model.stress, STRESS[:, None] * [[1], [-1]])
    np.testing.assert_array_equal(model.positions, POINTS)
    assert [(block.type, len(block)) for block in model.mesh.cells] == [
        ("hexahedron", 12),
        ("line", 1),
        ("tetra", 1),
    ]
    assert (model.mesh.cells[0].data.tolist(), model.steps[1].time) == (CELLS.tolist(), 3)
    (tmp_path / "a.xdmf").write_text(text.replace('Elements="14"', 'Elements="15"'))
    with pytest.warns(mx.MultiaxWarning, match="says that it has 15 elements, but 14 were found"):
        mx.read_model(tmp_path / "a.xdmf", order=OURS)
    (tmp_path / "a.xdmf").write_text(text.replace('BaseOffset="1"', ""))
    with pytest.raises(
        mx.MultiaxError, match="has the node in row 36, but the rows go from 0 to 35"
    ):
        mx.read_model(tmp_path / "a.xdmf", order=OURS)


def test_a_step_that_was_never_filled_is_left_out(tmp_path):
    with netCDF4.Dataset(exodus(tmp_path / "a.e", "NETCDF3_CLASSIC"), "a") as file:
        file["time_whole"][2] = 1.5
    with pytest.warns(mx.MultiaxWarning, match=r"no stress in steps \[3\]"):
        assert mx.read_model(tmp_path / "a.e").stress.shape[1] == 2


@pytest.mark.parametrize("arrays", [SCALARS, {"stress": STRESS}])
def test_a_legacy_file_that_ends_early(tmp_path, arrays):
    content = write_mesh(tmp_path / "a.vtk", POINTS, [("hexahedron", CELLS)], arrays).read_bytes()
    (tmp_path / "a.vtk").write_bytes(content[:-40])
    with pytest.raises(mx.MultiaxError, match=r"a\.vtk is truncated"):
        mx.read_model(tmp_path / "a.vtk", order=OURS)


def test_two_faces_by_the_names_of_their_arrays(tmp_path):
    arrays = {"stress": np.tile(NAMED, (3, 1)), "stress@top": np.tile(-NAMED, (3, 1))}
    path = write_mesh(tmp_path / "a.vtu", CORNERS[:3], [("triangle", [[0, 1, 2]])], arrays)
    assert mx.read_model(path, order=OURS).labels["face"][::3].tolist() == ["bottom", "top"]
