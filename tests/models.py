"""Small files in the open formats, written for a test by VTK, h5py or plain text."""

from itertools import product
from pathlib import Path

import h5py
import numpy as np
from vtkmodules import vtkCommonDataModel as data_model
from vtkmodules import vtkIOHDF, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints

NAMED = np.array([11.0, 22, 33, 12, 23, 13])  # each value names its component
OURS = "xx,yy,zz,xy,yz,xz"
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.0]])
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0.0]] * 2) + np.repeat(
    [[0, 0, 0], [0, 0, 1]], 4, 0
)
VTK_TYPES = {
    **{
        "line": 3,
        "triangle": 5,
        "quad": 9,
        "tetra": 10,
        "hexahedron": 12,
        "wedge": 13,
        "pyramid": 14,
    },
    **{"triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25, "wedge15": 26},
    **{"pyramid13": 27, "voxel": 11, "polygon": 7, "lagrange": 71},
}
WRITERS = {
    ".vtu": vtkIOXML.vtkXMLUnstructuredGridWriter,
    ".vtk": vtkIOLegacy.vtkUnstructuredGridWriter,
    ".vtkhdf": vtkIOHDF.vtkHDFWriter,
}


def bricks(*counts):
    """The points and cells of a block of unit cubes."""
    points = np.array(list(product(*(range(n + 1) for n in counts))), float)
    strides = np.array([(counts[1] + 1) * (counts[2] + 1), counts[2] + 1, 1])
    return points, ((np.array(list(np.ndindex(counts)))[:, None] + CUBE) @ strides).astype(int)


def vtk_grid(points, cells, point_data=None, cell_data=None, components=None):
    """`cells` are pairs of a shape and its rows; `cell_data` has an array for each pair."""
    grid, places = data_model.vtkUnstructuredGrid(), vtkPoints()
    places.SetData(
        numpy_to_vtk(np.pad(np.array(points, float), ((0, 0), (0, 3 - len(points[0])))), True)
    )
    grid.SetPoints(places)
    for shape, rows in cells:
        for row in rows:
            grid.InsertNextCell(VTK_TYPES[shape], len(row), [int(node) for node in row])
    on_cells = {name: np.concatenate(blocks) for name, blocks in (cell_data or {}).items()}
    for data, arrays in ((grid.GetPointData(), point_data or {}), (grid.GetCellData(), on_cells)):
        for name, values in arrays.items():
            array = numpy_to_vtk(np.ascontiguousarray(values), True)
            array.SetName(name)
            for i, label in enumerate((components or {}).get(name, ())):
                array.SetComponentName(i, label)
            data.AddArray(array)
    return grid


def write_grid(path, grid):
    writer = WRITERS[Path(path).suffix]()
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    if Path(path).suffix == ".vtu":
        writer.SetDataModeToBinary()  # which leaves the file plain text
    assert writer.Write()
    return path


def write_mesh(path, points, cells, point_data=None, cell_data=None, **more):
    if Path(path).suffix in WRITERS:
        return write_grid(path, vtk_grid(points, cells, point_data, cell_data, **more))
    write = {".xdmf": _write_xdmf, ".med": _write_med}[path.suffix]
    ((shape, rows),) = cells
    assert shape == "tetra"
    write(path, np.asarray(points), np.asarray(rows), point_data)
    return path


def tetrahedron(path, cell_data=None, **point_data):
    point_data = {name: np.tile(value, (4, 1)).squeeze() for name, value in point_data.items()}
    return write_mesh(path, CORNERS, [("tetra", [[0, 1, 2, 3]])], point_data, cell_data)


def xdmf_item(values):
    values = np.asarray(values)
    kind, shape = "Int" if values.dtype.kind == "i" else "Float", " ".join(map(str, values.shape))
    text = " ".join(map(str, values.ravel()))
    return f'<DataItem NumberType="{kind}" Dimensions="{shape}" Format="XML">{text}</DataItem>'


def xdmf_attribute(name, values, item=None):
    kind = "Tensor6" if np.shape(values)[1:] == (6,) else "Matrix"
    return (
        f'<Attribute Name="{name}" AttributeType="{kind}">{item or xdmf_item(values)}</Attribute>'
    )


def _write_xdmf(path, points, rows, point_data):
    arrays = "".join(xdmf_attribute(*pair) for pair in point_data.items())
    path.write_text(
        f'<Xdmf Version="3.0"><Domain><Grid><Geometry>{xdmf_item(points)}</Geometry>'
        f'<Topology TopologyType="Tetrahedron">{xdmf_item(rows)}</Topology>'
        f"{arrays}</Grid></Domain></Xdmf>"
    )


def _write_med(path, points, rows, point_data):
    step = "0" * 19 + "1" + "0" * 19 + "1"
    with h5py.File(path, "w") as file:
        mesh = file.create_group("ENS_MAA/mesh/-1-1")
        for name, values in (("NOE/COO", points), ("MAI/TE4/NOD", rows[:, [0, 1, 3, 2]] + 1)):
            mesh.create_dataset(name, data=values.T.ravel()).attrs["NBR"] = len(values)
        for name, values in point_data.items():
            file[f"CHA/{name}/{step}/NOE/MED_NO_PROFILE_INTERNAL/CO"] = values.T.ravel()
            file[f"CHA/{name}"].attrs.update(MAI=np.bytes_("mesh"), NCO=values.size // len(values))
