import shutil
from itertools import product

import numpy as np
import pytest

import kirsch
import multiax as mx
from models import write_mesh
from support import DATA, ROOT, rotated, rotation

OURS = "xx,yy,zz,xy,yz,xz"
CORNERS = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
SPLITS = {
    "hexahedron": [range(8)],
    "wedge": [(0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7)],
    "tetra": [(0, a, b, 6) for a, b in ((1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1))],
    "collapsed": [(0, 1, 2, 2, 4, 5, 6, 6), (0, 2, 3, 3, 4, 6, 7, 7)],
}
EDGES = {
    "tetra": ("tetra10", "01 12 20 03 13 23"),
    "wedge": ("wedge15", "01 12 20 34 45 53 03 14 25"),
    "hexahedron": ("hexahedron20", "01 12 23 30 45 56 67 74 04 15 26 37"),
}
coarse = pytest.mark.filterwarnings("ignore:.*Refine the mesh")


def model_of(folder, points, kind, cells, stress, **options):
    data = (
        {"point_data": {"S": stress}}
        if len(stress) == len(points)
        else {"cell_data": {"S": [stress]}}
    )
    write_mesh(folder / "a.vtu", points, [(kind, cells)], **data)
    return mx.read_model(folder / "a.vtu", order=OURS, **options)


def cube(kind, quadratic):
    """Three cells a side, from -1.5 to 1.5."""
    places = np.array(
        [CORNERS[list(s)] + at for at in product(range(3), repeat=3) for s in SPLITS[kind]], float
    )
    name = "hexahedron" if kind == "collapsed" else kind
    if quadratic:
        name, edges = EDGES[name]
        places = np.concatenate(
            [places, places[:, [[*map(int, e)] for e in edges.split()]].mean(axis=2)], 1
        )
    points, cells = np.unique(places.reshape(-1, 3), axis=0, return_inverse=True)
    return points - 1.5, name, cells.reshape(len(places), -1)


@pytest.mark.parametrize(
    ("kind", "quadratic"), [*product(EDGES, (False, True)), ("collapsed", False)]
)
def test_the_surface_of_a_cube(tmp_path, kind, quadratic):
    points, name, cells = cube(kind, quadratic)
    turn = rotation(1)
    surface = model_of(tmp_path, points @ turn.T, name, cells, np.ones((len(points), 6))).surface()
    sides = np.sign(points) * (abs(points) == 1.5)
    np.testing.assert_array_equal(surface.points, np.flatnonzero(sides.any(axis=1)))
    assert quadratic or len(surface.points) == 56
    own = sides[surface.points]
    np.testing.assert_array_equal(surface.on_edge, abs(own).sum(axis=1) > 1)
    flat = ~surface.on_edge
    np.testing.assert_allclose(surface.normals[flat], own[flat] @ turn.T, atol=1e-12)
    assert ((surface.normals @ turn * own).sum(axis=1) > 0.99).all()


def test_elements_on_the_surface_and_plane_models(tmp_path):
    points, name, cells = cube("hexahedron", False)
    assert len(model_of(tmp_path, points, name, cells, np.ones((27, 6))).surface().points) == 26
    square = cells[(points[cells, 2] < 0).all(axis=1), :4]
    outline = model_of(tmp_path, points * [1, 1, 0], "quad", square, np.ones((64, 6))).surface()
    assert len(outline.points) == 12
    np.testing.assert_allclose(
        outline.normals[~outline.on_edge],
        np.trunc(points[outline.points][~outline.on_edge] * [0.7, 0.7, 0]),
        atol=1e-12,
    )
    shell = model_of(tmp_path, points[:, ::-1], "quad", square, np.ones((64, 6))).surface()
    assert abs(shell.normals).tolist() == [[1, 0, 0]] * 16


@coarse
def test_the_shaft():
    model = mx.read_model(ROOT / "examples" / "shaft" / "shaft.frd")
    surface = model.surface()
    smooth = abs(model.positions[surface.points, 0]) == 32
    rows = surface.points[smooth]
    np.testing.assert_allclose(
        surface.normals[smooth], model.positions[rows] * [0, 0.1, 0.1], atol=3e-3
    )
    assert model.gradient([[0, 1], [0, -1]])[rows] == pytest.approx(2 / 20, rel=0.03)
    top = rows[model.positions[rows, 1].argmax()]
    assert model.gradient([[1, 5], [-1, 5]])[top] == pytest.approx(
        2 / 20, rel=0.08
    )  # static torque
    assert np.isnan(np.delete(model.gradient(), surface.points)).all()


@coarse
@pytest.mark.parametrize(("kind", "quadratic"), list(product(EDGES, (False, True))))
def test_a_bar_in_bending(tmp_path, kind, quadratic):
    points, name, cells = cube(kind, quadratic)
    stress = rotated(np.outer(points[:, 1], [1.0, 0, 0, 0, 0, 0]), 2)
    if quadratic:  # as Ansys leaves them
        stress[(points % 1 == 0).any(axis=1)] = np.nan
    model = model_of(tmp_path, points @ rotation(2).T, name, cells, stress)
    outer = (abs(points[:, 1]) == 1.5) & ~model.missing  # with the edges
    assert model.gradient()[outer] == pytest.approx(2 / 3, 3e-3)  # VTK locates to about 1e-3
    for method, share in (("point", 1 - 0.2 / 3), ("line", 1 - 0.4 / 3)):
        effective = model.at_critical_distance(0.2, method)
        np.testing.assert_allclose(effective.stress[outer], share * model.stress[outer], atol=2e-3)
        assert effective.missing[(abs(points) < 1.5).all(axis=1)].all()


def plate(folder, radii, quadratic):
    points, cells = kirsch.mesh(radii, 16, quadratic)
    model = model_of(folder, points, "hexahedron" + "20" * quadratic, cells, kirsch.stress(points))
    return model, model.stress[:, 0, 0].argmax()


@coarse
@pytest.mark.parametrize(("depth", "gradient"), [(1 / 4, 1.421), (1 / 10, 1.874), (1 / 50, 2.227)])
def test_the_gradient_at_a_hole_comes_out_low(tmp_path, depth, gradient):
    model, root = plate(tmp_path, 1 + depth * np.arange(4), quadratic=False)
    assert model.gradient()[root] == pytest.approx(gradient, abs=6e-4)


@pytest.mark.parametrize(
    ("length", "point", "line"), [(0.1, 2.6876, 2.4699), (0.5, 1.9344, 1.6875)]
)
def test_the_critical_distance_at_a_hole(tmp_path, length, point, line):
    """Also on the plate's sides and on the cuts of symmetry, no node keeps more."""
    model, root = plate(tmp_path, np.geomspace(1, 3, 50), quadratic=True)
    for method, expected in (("point", point), ("line", line)):
        stress = model.at_critical_distance(length, method).stress[:, 0, 0]
        assert (stress[root], stress.max()) == pytest.approx((expected, expected), abs=2e-4)


@coarse
@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_solved_plates_converge_on_kirsch(tmp_path):
    errors = abs(
        np.array([kirsch.errors(kirsch.solve(tmp_path, sectors)) for sectors in (8, 16, 32)])
    )
    assert (errors[1:] < 0.6 * errors[:-1]).all()
    assert (errors[-1] < [0.11, 1e-3, 1e-3]).all()


def test_a_coarse_mesh_or_a_thin_wall_is_pointed_out(tmp_path):
    model, root = plate(tmp_path, [1, 1.25, 1.5], quadratic=False)
    with pytest.warns(mx.MultiaxWarning, match="come out too low. Refine the mesh"):
        model.gradient()
    with pytest.warns(mx.MultiaxWarning, match="deeper than half the critical distance"):
        model.at_critical_distance(0.1)
    with pytest.warns(mx.MultiaxWarning, match="reaches out of the part"):
        assert model.at_critical_distance(0.6, "line").stress[root, 0, 0] == 3


def test_models_with_no_cells_or_no_nodal_stress():
    table = mx.read_model(DATA / "no_header.rpt", order=OURS)
    for method in (table.surface, table.gradient, lambda: table.at_critical_distance(0.1)):
        with pytest.raises(mx.MultiaxError, match="needs the model's cells"):
            method()
    with pytest.raises(mx.MultiaxError, match="has it at elements"):
        mx.read_model(DATA / "point_and_cell.vtu", location="element").gradient()
