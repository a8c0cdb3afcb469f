"""Subcases, kinds of element, axes and decks."""

import shutil

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import brute_force
import multiax as mx
import op2_files as op2
from models import CORNERS, CUBE, NAMED
from support import DATA

FILES = DATA / "files"
TURN = Rotation.from_rotvec([0.3, -0.5, 0.8]).as_matrix()
HEXA = {"CHEXA": [[1, *range(1, 9)]]}


def tensors(model):
    return brute_force.tensors(np.ma.getdata(model.stress[~model.missing, 0]))


def cube(subcase=1, stress=NAMED, **options):
    return op2.results(67, [op2.solid(1, range(1, 9), stress)], subcase, number=subcase, **options)


def test_subcases_go_by_their_number(multiax):
    shutil.copytree(FILES, ".", dirs_exist_ok=True)
    assert [step.step for step in mx.read_model("subcase_order.op2").steps] == [1, 2]
    assert mx.run_job("subcase_order.toml")["findley"].usage.max() == pytest.approx(1.594, abs=1e-3)


def test_subcases_in_any_order_of_tables(tmp_path):
    tables = (cube(n, n * NAMED) for n in (30, 10, 20))
    model = mx.read_model(op2.write(tmp_path / "a.op2", op2.geometry(CUBE, HEXA), *tables))
    assert model.stress[0, :, 0].tolist() == [110, 220, 330]


def test_the_quadratic_shells_of_nx():
    model = mx.read_model(FILES / "nx_quadratic_shell.op2")
    assert abs(model.stress).max() == pytest.approx(400)
    assert str(model.counts[1]) == "2 of 2 elements read"


def test_the_last_design_cycle_counts():
    with pytest.warns(mx.MultiaxWarning, match="design cycles.*The last is read"):
        assert abs(mx.read_model(FILES / "design_cycles.op2").stress).max() == 380


def test_a_design_cycle_supersedes_steps_that_it_does_not_repeat(tmp_path):
    def step(time):
        return op2.results(67, [op2.solid(1, range(1, 9), time * NAMED)], analysis=6, number=time)

    tables = step(1.0), step(2.0), op2.table("R1TABRG", [op2.words(0, 0)]), step(1.5), step(3.0)
    with pytest.warns(mx.MultiaxWarning, match="several design cycles"):
        model = mx.read_model(op2.write(tmp_path / "a.op2", op2.geometry(CUBE, HEXA), *tables))
    assert [step.time for step in model.steps] == [1.5, 3]
    assert model.counts[2].left_out == {"of earlier design cycles": 2}


def test_the_same_stress_in_two_tables_is_no_conflict(tmp_path):
    path = op2.write(tmp_path / "a.op2", op2.geometry(CUBE, HEXA), cube(), cube(name="OES1"))
    assert mx.read_model(path).stress.tolist() == [[NAMED.tolist()]]


def test_solids_in_their_own_axes():
    model = mx.read_model(FILES / "element_axes.op2")
    assert not model.local_axes
    uniform = np.tile([300, 0, 0, 0, 0, 0], (64, 1))
    np.testing.assert_allclose(model.stress[:, 0], uniform, atol=0.31)
    np.testing.assert_allclose(
        model.at_critical_distance(0.5).stress[:, 0, 0].compressed(), 300, 1e-3
    )
    assert np.nanmax(model.gradient()) < 2e-3


@pytest.mark.parametrize("system", [-1, -2, 7])
def test_a_turned_brick_gives_global_stress(tmp_path, system):
    points = CUBE * [3, 1, 2] @ TURN.T
    mesh = op2.geometry(points, HEXA, [(7, 1, [[0, 0, 0], TURN[:, 2], TURN[:, 0]])])
    stress = op2.results(67, [op2.solid(1, range(1, 9), NAMED, system)])
    model = mx.read_model(op2.write(tmp_path / "a.op2", mesh, stress))
    np.testing.assert_allclose(
        tensors(model)[0], TURN @ brute_force.tensors(NAMED) @ TURN.T, atol=1e-4
    )


def test_a_tetrahedron_has_its_axes_through_the_middles_of_its_edges(tmp_path):
    points = np.array([[-1, -1, -1], [-1, 1, 1], [1, -1, 1], [1, 1, -1]]) * [1, 2, 3] @ TURN.T
    stress = op2.results(39, [op2.solid(1, range(1, 5), NAMED, -1)])
    path = op2.write(
        tmp_path / "a.op2", op2.geometry(points, {"CTETRA": [[1, 1, 2, 3, 4]]}), stress
    )
    expected = TURN @ brute_force.tensors(NAMED) @ TURN.T
    np.testing.assert_allclose(tensors(mx.read_model(path))[0], expected, atol=1e-4)


@pytest.mark.parametrize("kind", [2, 3])
def test_a_radial_stress_points_outward(tmp_path, kind):
    points = CUBE + np.array([2, 1, 0.5])
    mesh = op2.geometry(points, HEXA, [(7, kind, [[0, 0, 0], [0, 0, 1], [1, 0, 0]])])
    radial = np.outer(np.arange(1, 10), [100, 0, 0, 0, 0, 0])
    path = op2.write(
        tmp_path / "a.op2", mesh, op2.results(67, [op2.solid(1, range(1, 9), radial, 7)])
    )
    outward = points * [1, 1, kind == 3]
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    expected = radial[1:, :1, None] * outward[:, :, None] * outward[:, None]
    np.testing.assert_allclose(tensors(mx.read_model(path)), expected, atol=1e-3)


def test_axes_that_are_not_known_are_flagged(tmp_path):
    points = np.r_[CORNERS[:3], CORNERS[:3] + CORNERS[3]]
    stress = op2.results(68, [op2.solid(1, range(1, 7), np.outer(range(7), NAMED), -1)])
    model = mx.read_model(
        op2.write(tmp_path / "a.op2", op2.geometry(points, {"CPENTA": [[1, *range(1, 7)]]}), stress)
    )
    assert model.local_axes
    with pytest.warns(mx.MultiaxWarning) as caught:
        model.gradient()
    assert any("local axes" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("card", "kind", "x_axis"),
    [
        ("CTRIA3", 74, [1, 0, 0]),  # along its first edge
        ("CTRIA6", 75, [1, 0, 0]),
        # Halfway between the diagonals, which point to (3, 1) and to (1, -1).
        ("CQUAD4", 33, np.array([3, 1, 0]) / 10**0.5 + np.array([1, -1, 0]) / 2**0.5),
        # The edges point to 0° and 45°, so x and y lie 45° to either side of 22.5°.
        ("CQUAD8", 64, [np.cos(np.pi / 8), -np.sin(np.pi / 8), 0]),
    ],
)
def test_a_shell_in_space_gives_global_stress(tmp_path, card, kind, x_axis):
    corners = np.array([[0, 0, 0], [2, 0, 0], [3, 1, 0], [1, 1, 0.0]])[: 3 + ("QUAD" in card)]
    grids, points = list(range(1, len(corners) + 1)), corners
    entry = op2.shell(5, [100, 0, 0], [-100, 0, 0])
    if kind in (64, 75):
        points = np.r_[corners, (corners + np.roll(corners, -1, 0)) / 2]
        entry = op2.shell_with_corners(5, grids, [100, 0, 0])
    mesh = op2.geometry(points @ TURN.T, {card: [[5, *range(1, len(points) + 1)]]})
    model = mx.read_model(op2.write(tmp_path / "a.op2", mesh, op2.results(kind, [entry])))
    pull = TURN @ x_axis / np.linalg.norm(x_axis)
    assert model.labels["face"].tolist() == ["bottom", "top"]
    np.testing.assert_allclose(
        tensors(model), np.multiply.outer([100, -100], np.outer(pull, pull)), atol=1e-3
    )


def test_shells_at_their_mid_surface(tmp_path):
    mesh = op2.geometry(CORNERS[:3], {"CTRIA3": [[40, 1, 2, 3]]})
    for depths in ((0, 0), (-1, 1)):
        stress = op2.results(74, [op2.shell(40, [1, 2, 3], [1, 2, 3], depths)])
        op2.write(tmp_path / f"{depths[1]}.op2", mesh, stress)
    with pytest.warns(mx.MultiaxWarning, match="mid-surface"):
        mx.read_model(tmp_path / "0.op2")
    model = mx.read_model(tmp_path / "1.op2")
    assert (model.ids.tolist(), model.stress[:, 0].tolist()) == ([40, 40], [[1, 2, 0, 3, 0, 0]] * 2)


def test_tables_sorted_by_element(tmp_path):
    mesh = op2.geometry(CORNERS[:3], {"CTRIA3": [[7, 1, 2, 3], [8, 1, 2, 3]]})
    tables = [
        op2.results(
            74,
            [
                op2.words(time) + op2.shell(0, [element * time, 0, 0], [0, 0, 1])[4:]
                for time in (0.5, 1.0)
            ],
            analysis=6,
            number=10 * element + 1,
            name="OES2",
            code=2005,
        )
        for element in (8, 7)
    ]
    model = mx.read_model(op2.write(tmp_path / "a.op2", mesh, *tables))
    assert model.stress[:2, :, 0].tolist() == [[3.5, 7], [4, 8]]


def test_every_element_is_read_or_named(tmp_path):
    cards = {
        "CHEXA": [[n, *range(1, 9)] for n in (1, 2)],
        "CROD": [[3, 1, 2]],
        "CQUAD4": [[4, 1, 2, 3, 4]],
    }
    tables = [
        op2.geometry(CUBE, cards | {"unknown": [[5, *range(1, 9)]]}),
        op2.results(67, [op2.solid(n, range(1, 9), NAMED) for n in (1, 5)]),
        op2.results(1, [op2.words(31, 9.0, 0, 0, 0)]),
        op2.results(95, [op2.words(41, 1, *[0] * 9)], name="OES1C"),
    ]
    with pytest.warns(mx.MultiaxWarning) as caught:
        count = mx.read_model(op2.write(tmp_path / "a.op2", *tables)).counts[1]
    assert (count.total, count.read, list(count.left_out.values())) == (5, 1, [1] * 4)
    told = " ".join(str(each.message) for each in caught)
    assert [f"[{n}]" in told for n in (2, 3, 4, 5)] == [True, False, True, True]


def test_its_own_von_mises_stress_is_held_against_it(tmp_path):
    """As for a shell in plane strain, whose table lacks the stress across it."""
    entry = op2.shell(1, [200, 200, 0], [200, 200, 0])
    entry = entry[:32] + op2.words(80.0) + entry[36:]
    mesh = op2.geometry(CORNERS[:3], {"CTRIA3": [[1, 1, 2, 3]]})
    with pytest.warns(mx.MultiaxWarning, match="von Mises.* is 80 where the components give 200"):
        mx.read_model(op2.write(tmp_path / "a.op2", mesh, op2.results(74, [entry])))


def test_displacements_in_a_system_of_their_own(tmp_path):
    mesh = op2.geometry(CUBE, HEXA, [(7, 1, [[0, 0, 0], TURN[:, 2], TURN[:, 0]])], output_system=7)
    moved = (CUBE * [1e-3, -3e-4, -3e-4]) @ TURN
    entries = [op2.words(10 * i + 1, 1, *row, 0, 0, 0) for i, row in enumerate(moved, 1)]
    tables = op2.results(0, entries, name="OUGV1", code=1), cube(stress=[200, 0, 0, 0, 0, 0])
    *_, check = mx.read_model(op2.write(tmp_path / "a.op2", mesh, *tables)).checks
    assert str(check).endswith("along the strain, within 0°")


def test_a_deck_that_includes_its_mesh():
    model = mx.read_model(FILES / "included.op2")
    # The shell stands in the plane of x and z, so its own xy of 100 is the global xz.
    np.testing.assert_allclose(model.stress[:, 0], [[0, 0, 0, 0, 0, 100]] * 2, atol=1e-9)


DECK = """SOL 101
INCLUDE 'not needed'
CEND
BEGIN BULK
$ a comment
CORD2C,5,,10.,0.,0.,10.,0.,1.
,11.,0.,0.
GRID           1              0.      0.      0.
GRID*                  2                            1.-0              0.
*                     0.
GRID\t3\t5\t2.\t90.\t0.
INCLUDE 'parts/
  more.inc'
CTETRA  9       3       1       2       3       4
PSOLID,3,1
ENDDATA
GRID,1,,9.,9.,9.
"""


def test_the_forms_of_a_deck(tmp_path):
    path = op2.write(tmp_path / "a.op2", op2.results(39, [op2.solid(9, range(1, 5), NAMED)]))
    (tmp_path / "a.dat").write_text(DECK)
    with pytest.raises(mx.MultiaxError, match=r"a.dat, line 12: it includes 'parts/more.inc'"):
        mx.read_model(path)
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "more.inc").write_text("grid,4,,0.,0.,2.5+1")
    model = mx.read_model(path)
    np.testing.assert_allclose(
        model.mesh.points, [[0, 0, 0], [1, 0, 0], [10, 2, 0], [0, 0, 25]], atol=1e-12
    )
    assert list(model.regions) == ["PSOLID_3"]
    (tmp_path / "parts" / "more.inc").write_text("\nGRID,4,,0.,zero,1.")
    with pytest.raises(mx.MultiaxError, match=r"more.inc, line 2: this GRID cannot be read"):
        mx.read_model(path)


def test_results_of_another_mesh_are_refused(tmp_path):
    stress = op2.results(39, [op2.solid(1, [1, 2, 3, 9], NAMED)])
    with pytest.raises(mx.MultiaxError, match="element 1 does not fit the CHEXA"):
        mx.read_model(op2.write(tmp_path / "a.op2", op2.geometry(CUBE, HEXA), stress))
    twice = op2.geometry(CUBE, HEXA) + op2.geometry(CUBE + 1, HEXA)
    with pytest.raises(mx.MultiaxError, match="GRID 1 is defined twice"):
        mx.read_model(op2.write(tmp_path / "a.op2", twice, cube()))
    with pytest.raises(mx.MultiaxError, match="analysis code 13"):
        mx.read_model(op2.write(tmp_path / "a.op2", op2.geometry(CUBE, HEXA), cube(analysis=13)))
