"""The stress against von Mises and the displacements, and bodies that turn."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import brute_force
import multiax as mx
from models import NAMED, OURS, bricks, tetrahedron, write_mesh
from support import DATA

FILES = DATA / "files"
POINTS, CELLS = bricks(3, 2, 2)
STRESS = brute_force.tensors(np.array([120.0, -40, 10, 60, -90, 25]))
PRINCIPALS = np.linalg.eigvalsh(brute_force.tensors(NAMED))
VON_MISES = np.sqrt(1.5 * PRINCIPALS.var() * 3)


def six(tensor):
    return tensor[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]


def strain_of(stress):
    return (1.3 * stress - 0.3 * np.trace(stress) * np.eye(3)) / 200e3


def block(path, stress, gradient=None, points=POINTS, on_cells=False):
    """Under a uniform stress, with the displacement of this deformation gradient."""
    on_nodes = {} if gradient is None else {"displacement": POINTS @ gradient.T - POINTS}
    values = np.tile(six(stress), (len(CELLS if on_cells else POINTS), 1))
    data = (on_nodes, {"stress": [values]}) if on_cells else (on_nodes | {"stress": values},)
    return write_mesh(path, points, [("hexahedron", CELLS)], *data)


def turning(folder, degrees, in_space=True, moves_points=False, **options):
    """The material's stress is STRESS in every step."""
    paths = []
    for number, angle in enumerate(degrees):
        turn = Rotation.from_rotvec(np.radians(angle) * np.array([2, 1, 2]) / 3).as_matrix()
        stress = turn @ STRESS @ turn.T if in_space else STRESS
        gradient = turn @ (np.eye(3) + strain_of(STRESS))
        moved = {"points": POINTS @ gradient.T} if moves_points else {"gradient": gradient}
        paths.append(block(folder / f"{number}.vtu", stress, **moved, **options))
    return paths


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("von_mises", VON_MISES),
        ("S_Mises", VON_MISES),
        ("signed von Mises stress", -VON_MISES),
        ("PrincipalStress", PRINCIPALS),
        ("max_principal_stress", PRINCIPALS[2]),
        ("S1", PRINCIPALS[2]),
    ],
)
def test_the_files_own_invariants(tmp_path, name, value):
    (check,) = mx.read_model(
        tetrahedron(tmp_path / "a.vtu", S=NAMED, **{name: value}), order=OURS
    ).checks
    assert check.passed
    with pytest.warns(mx.MultiaxWarning, match="disagrees with its own"):
        mx.read_model(tetrahedron(tmp_path / "b.vtu", S=NAMED, **{name: 1.3 * value}), order=OURS)


def test_a_wrong_order_shows_in_the_principal_stresses(tmp_path):
    stress = six(STRESS)
    path = tetrahedron(tmp_path / "a.vtu", S=stress, principal=np.linalg.eigvalsh(STRESS))
    with pytest.warns(mx.MultiaxWarning, match="its own principal stress"):
        mx.read_model(path, order="xx,yy,zz,xy,xz,yz")


@pytest.mark.parametrize(
    "name", ["von_mises_strain", "principal_strain", "principal_stress_direction_1"]
)
def test_other_quantities_are_not_held_against_it(tmp_path, name):
    path = tetrahedron(tmp_path / "a.vtu", S=NAMED, **{name: [0.1, 0.2, 0.3]})
    assert mx.read_model(path, order=OURS).checks == ()


def test_a_table_has_its_check_too(tmp_path):
    (tmp_path / "a.csv").write_text("Node,S11,S22,S12,S.Mises\n1,100,0,0,100.0\n2,0,0,100,100.5\n")
    with pytest.warns(
        mx.MultiaxWarning, match="'S.Mises' is 100.5 where the components give 173.2"
    ):
        mx.read_model(tmp_path / "a.csv")


@pytest.mark.parametrize("on_cells", [False, True])
def test_the_displacements_tell_the_order(tmp_path, on_cells):
    heated = np.eye(3) * 1.002 + strain_of(STRESS)
    path = block(tmp_path / "a.vtu", STRESS, heated, on_cells=on_cells)
    assert str(*mx.read_model(path, order=OURS).checks).endswith("within 0°")
    for wrong in (
        "xx,yy,zz,xy,xz,yz",
        "xx,yy,zz,yz,xz,xy",
        "xx,yy,zz,xz,xy,yz",
        "xx,xy,xz,yy,yz,zz",
    ):
        with pytest.warns(mx.MultiaxWarning, match=f"better with order='{OURS}'"):
            mx.read_model(path, order=wrong)


def test_the_displacements_tell_of_local_axes(tmp_path):
    turn = Rotation.from_rotvec([1.2, 0.1, 0.4]).as_matrix()
    path = block(tmp_path / "a.vtu", turn.T @ STRESS @ turn, np.eye(3) + strain_of(STRESS))
    with pytest.warns(mx.MultiaxWarning, match="local axes"):
        assert not mx.read_model(path, order=OURS).checks[0].passed


def test_a_body_that_turns_under_a_load_fixed_in_space():
    steel = mx.read_material(FILES / "steel.toml")
    turned, held = (mx.read_model(FILES / f"turning{end}.frd") for end in ("", "_held_still"))
    np.testing.assert_allclose(turned.stress, held.stress, atol=0.5)
    assert mx.assess(turned.stress, steel, "findley", cycles=1e7).usage.max() == pytest.approx(
        1.67, abs=0.01
    )
    assert [check.against for check in held.checks] == ["displacements"]


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("in_space", [True, False])
@pytest.mark.parametrize("degrees", [(0, 1, 8), (50, 130, 180, 270)])
def test_turning_alone_makes_no_cycle(tmp_path, degrees, in_space, on_cells):
    model = mx.read_model(turning(tmp_path, degrees, in_space, on_cells=on_cells), order=OURS)
    np.testing.assert_allclose(
        model.stress, np.broadcast_to(six(STRESS), model.stress.shape), atol=1e-6
    )


def test_points_that_move_tell_the_rotation_too(tmp_path):
    with pytest.warns(mx.MultiaxWarning, match="turns by up to 60°.*turned back"):
        model = mx.read_model(turning(tmp_path, (0, 30, 60), moves_points=True), order=OURS)
    np.testing.assert_allclose(model.stress[0], [six(STRESS)] * 3, atol=0.1)


def test_a_step_without_displacements_is_named(tmp_path):
    paths = [*turning(tmp_path, (0, 90)), block(tmp_path / "last.vtu", STRESS)]
    with pytest.warns(mx.MultiaxWarning, match=r"steps \[3\] lack displacements"):
        mx.read_model(paths, order=OURS)


@pytest.mark.parametrize("size", [0.05, 0.5, 30])
def test_the_rotation_of_a_linear_analysis_is_not_applied(tmp_path, size):
    spin = size * np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])
    path = block(tmp_path / "a.vtu", STRESS, np.eye(3) + spin + strain_of(STRESS))
    np.testing.assert_array_equal(mx.read_model(path, order=OURS).stress[0, 0], six(STRESS))


def test_inspect_shows_the_counts_and_the_checks(multiax):
    shown = " ".join(multiax.text("inspect", FILES / "turning.frd").split())
    assert "8 of 8 elements read" in shown
    assert "turns by up to 90°" in shown
    facts = multiax.json("inspect", FILES / "killed.rst")
    assert facts["counts"][1]["left_out"] == {"dead (EKILL)": 1}


def test_a_small_rotor_in_a_large_housing(tmp_path):
    points, cells = bricks(30, 30, 20)
    turn, paths = Rotation.from_rotvec([0, 0, np.pi / 2]).as_matrix(), []
    rotor = POINTS[CELLS[0]]
    for k, own in enumerate([np.eye(3), turn]):
        stretch = np.eye(3) + strain_of(STRESS)
        moved = np.r_[points @ stretch.T - points, rotor @ (own @ stretch).T - rotor]
        stress = np.repeat([six(STRESS), six(own @ STRESS @ own.T)], [len(points), 8], axis=0)
        rows = np.r_[cells, [len(points) + np.arange(8)]]
        arrays = {"Deformation": moved, "stress": stress}
        paths.append(
            write_mesh(tmp_path / f"{k}.vtu", np.r_[points, rotor], [("hexahedron", rows)], arrays)
        )
    assert np.ptp(mx.read_model(paths, order=OURS).stress, axis=1).max() < 1e-6


def test_axes_that_change_between_steps_but_not_yielding(tmp_path):
    shear, gradient = brute_force.tensors(np.array([0, 0, 0, 100.0, 0, 0])), np.eye(3)
    gradient = gradient + strain_of(shear)
    first = block(tmp_path / "a.vtu", shear, gradient)
    with pytest.warns(mx.MultiaxWarning, match="axes change between steps"):
        mx.read_model([first, block(tmp_path / "b.vtu", -shear, gradient)], order=OURS)
    residual = block(tmp_path / "c.vtu", -0.3 * shear, gradient)
    assert "as after yielding" in str(*mx.read_model([first, residual], order=OURS).checks)


@pytest.mark.parametrize(("warp", "degrees"), [(1, 70), (100, 0.2)])
def test_points_that_have_the_displacement_added(tmp_path, warp, degrees):
    paths = []
    for k in (1, 2):
        turn = Rotation.from_rotvec([0, np.radians(k * degrees), 0]).as_matrix()
        gradient = turn @ (np.eye(3) + strain_of(STRESS))
        points = POINTS + warp * (POINTS @ gradient.T - POINTS)
        paths.append(block(tmp_path / f"{k}.vtu", turn @ STRESS @ turn.T, gradient, points))
    np.testing.assert_allclose(
        mx.read_model(paths, order=OURS).stress[0], [six(STRESS)] * 2, atol=1.5
    )
