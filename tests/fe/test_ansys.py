"""Sets and elements that are no sound result. The files are crafted after Ansys's fdresu.inc."""

import numpy as np
import pytest

import multiax as mx
from multiax._fe.formats.rst import Records
from support import DATA

FILES = DATA / "files"
# Where the records of these files start, in words.
HEADER, SETS_OF_KILLED = 103, (775, 1446)


def usage(model):
    steel = mx.read_material(FILES / "steel.toml")
    return np.nanmax(mx.assess(model.stress, steel, "findley", cycles=1e7).usage)


def changed(folder, name, changes):
    """`changes` has the new value for each (start of a record, item counted from 1)."""
    words = np.fromfile(FILES / name, "<i4")
    for (start, item), value in changes.items():
        words[start + 1 + item] = value
    words.tofile(folder / name)
    return folder / name


@pytest.mark.parametrize("increments", [None, "last"])
def test_an_unconverged_substep_is_left_out(increments):
    with pytest.warns(mx.MultiaxWarning, match=r"result sets \[3\].*unconverged"):
        model = mx.read_model(FILES / "unconverged.rst", increments=increments)
    assert usage(model) == pytest.approx(1.330, abs=1e-3)
    assert (model.counts[2].read, model.counts[2].total) == (2, 3)


def test_a_set_that_is_written_again_supersedes_the_first(tmp_path):
    with pytest.warns(mx.MultiaxWarning, match=r"result sets \[2\].*superseded"):
        model = mx.read_model(changed(tmp_path, "unconverged.rst", {(2334, 8): 1}))
    assert model.stress[0, :, 0].tolist() == [-300, 20]


def test_a_new_mesh_is_read_at_the_old_nodes(tmp_path):
    with pytest.warns(mx.MultiaxWarning, match="remeshed in load step 2"):
        model = mx.read_model(FILES / "remeshed.rst")
    np.testing.assert_array_equal(model.stress[:, 1, 0], 200 * model.positions[:, 0])
    assert usage(model) == pytest.approx(1.592, abs=1e-3)
    with pytest.raises(mx.MultiaxError, match=r"remeshed in load step 2.*no history"):
        mx.read_model(FILES / "remeshed.rst", location="element")


def test_a_dead_element_is_kept_out_of_the_mean():
    model = mx.read_model(FILES / "killed.rst")
    assert model.stress[model.positions[:, 0] == 1, :, 0].tolist() == [[400, -400]] * 4
    assert model.missing.tolist() == (model.positions[:, 0] == 2).tolist()
    assert model.counts[1].left_out == {"dead (EKILL)": 1}


def test_an_element_that_dies_later_keeps_its_earlier_steps(tmp_path):
    model = mx.read_model(changed(tmp_path, "killed.rst", {(SETS_OF_KILLED[0], 123): 0}))
    assert model.stress[model.positions[:, 0] == 1, :, 0].tolist() == [[200, -400]] * 4
    assert not model.missing.any()


@pytest.mark.parametrize("location", ["node", "element"])
def test_a_shell_that_turns_is_judged_in_its_own_axes(location):
    model = mx.read_model(FILES / "turning_shell.rst", location=location)
    assert usage(model) == pytest.approx(1.67, abs=0.005)
    assert "turn by up to 90°" in str(model.checks[0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({(HEADER, 8): 7}, "analysis is of the type 7"),
        ({(HEADER, 39): 1}, "XFEM"),
        ({(HEADER, 55): 1}, "cyclic superposition"),
        ({(HEADER, 49): 99}, "a part of a distributed solve"),
        ({(SETS_OF_KILLED[1], 2): 3}, "results for 3 elements in load step 2"),
        ({(SETS_OF_KILLED[1], 0): 0x20 << 24}, "compressed"),
        ({(SETS_OF_KILLED[1], 119): 10**8}, "lacks the record at word"),
    ],
)
def test_headers_that_change_the_meaning_are_refused(tmp_path, change, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.read_model(changed(tmp_path, "killed.rst", change))


@pytest.mark.parametrize(
    ("in_sector", "words"),
    [(2, "only the modelled one is read"), (1, "and its duplicate are read")],
)
def test_what_is_read_of_cyclic_sectors(tmp_path, in_sector, words):
    with pytest.warns(mx.MultiaxWarning, match=words):
        mx.read_model(changed(tmp_path, "killed.rst", {(HEADER, 21): 12, (HEADER, 19): in_sector}))


@pytest.mark.parametrize(("kind", "flags"), [("<f8", 0), ("<f4", 0x40), ("<i4", 0x80)])
def test_sparse_records(kind, flags):
    def record(packing, *parts):
        body = np.concatenate(
            [np.array(p, kind if isinstance(p, list) else "<i4").view("<i4") for p in parts]
        )
        return np.r_[
            np.array([len(body), (flags | packing) << 24], "<u4").view("<i4"), body, 0
        ].astype("<i4")

    by_bits = record(0x08, (7, 0b1100110), [1, 2, 9, 9])
    by_windows = record(0x10, (7, 3), (0, 2), [5, 6], (3,), [7], (-4, -3), [8])
    records = Records("a.rst", np.r_[by_bits, by_windows, 0, 0].astype("<i4"))
    assert records.one(0).tolist() == [0, 1, 2, 0, 0, 9, 9]
    assert records.one(records.after(0)).tolist() == [5, 6, 0, 7, 8, 8, 8]
