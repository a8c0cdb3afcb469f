"""A third party's readers, as the manual shows them."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import multiax as mx
from multiax.testing import check_reader
from support import ROOT, add_distribution, run_python

PAGE = (ROOT / "docs" / "readers.md").read_text("utf-8")
EXAMPLES = "".join(re.findall(r"^```python\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL))
PLUGIN = re.sub(r"(?m)^(Path\(|check_reader\().*$", "", EXAMPLES)


@pytest.fixture
def readers(multiax):
    names = {}
    exec(EXAMPLES, names)
    return names


def test_a_job_on_a_third_partys_formats(readers, tmp_path):
    add_distribution(tmp_path, "theirs", PLUGIN)
    (tmp_path / "job.toml").write_text(
        "criteria = 'crossland'\nmodel.file = 'part.results.json'\nloads.channels = 'run.flog'\n"
        "materials.default = { reversed_tension = 419, reversed_torsion = 286 }"
    )

    def run(*arguments):
        done = run_python("-m", "multiax", *arguments, "--json", PYTHONPATH=tmp_path)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    steel = mx.Material("", reversed_tension=419, reversed_torsion=286)
    usage = mx.assess(np.outer([0, 12.5, -8], [11, 22, 33, 12, 23, 13]), steel, "crossland").usage
    assert run("run", "job.toml")["hot_spots"]["crossland"][0]["usage"] == pytest.approx(usage)
    assert run("inspect", "part.results.json")["reader"] == "json_results"
    by_name = {each["name"]: each["distribution"] for each in run("plugins")["readers"]}
    assert (by_name["force_log"], by_name["nastran"].split()[0]) == ("theirs 1.0", "multiax")


def test_a_third_party_comes_before_a_built_in_but_not_before_another(readers, tmp_path):
    (tmp_path / "run.rsp").write_text("2 1 5 6")
    add_distribution(tmp_path, "first", PLUGIN.replace(".flog", ".rsp"))
    assert "Force" in run_python("-m", "multiax", "inspect", "run.rsp", PYTHONPATH=tmp_path).stdout
    add_distribution(tmp_path, "second", PLUGIN.replace(".flog", ".rsp"))
    clash = run_python("-m", "multiax", "inspect", "run.rsp", PYTHONPATH=tmp_path).stderr
    assert re.search("two readers claim run.rsp: .*first.* and .*second", clash)


KEPT_OPEN = []


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda path, values: print("reading") or values, "it prints"),
        (lambda path, values: KEPT_OPEN.append(path.open()) or values, "leaves the file open"),
        (lambda path, values: 2 * values, r"at \(1, 0\) is 2, and not 1"),
        (lambda path, values: values, "the first 30% of the file as if that were all"),
        (lambda path, values: values.ravel(), "a column of values for each name"),
        (lambda path, values: {}["key"], "a.raw is damaged.*KeyError"),
    ],
)
def test_the_check_finds_a_channel_readers_faults(tmp_path, fault, message):
    class Raw(mx.ChannelReader):
        name, suffixes = "raw", (".raw",)

        def read(self, path, names):
            yield mx.Channels(fault(path, np.fromfile(path, np.uint8)[:, None]), ("F",), ("N",))

    (tmp_path / "a.raw").write_bytes(bytes(range(10)))
    with pytest.raises(AssertionError, match=message):
        check_reader(Raw(), tmp_path / "a.raw", np.arange(10)[:, None])
    while KEPT_OPEN:
        KEPT_OPEN.pop().close()


def test_the_check_finds_a_dropped_step_and_a_wrong_order(readers):
    class Dropping(readers["JsonResults"]):
        def read(self, file):
            yield from super().read(file)
            file.count("result sets", 2)

    with pytest.raises(AssertionError, match=r"(?s)count does not add up.*is 23, and not 13"):
        check_reader(Dropping(), "part.results.json", [[[11, 22, 33, 12, 13, 23]]] * 4)


def test_rows_with_no_mesh(tmp_path):
    class Rows(mx.ModelReader):
        name, suffixes = "rows", (".npy",)

        def read(self, file):
            stress = np.load(file.path)
            yield mx.StoredStep(mx.Step(), lambda: mx.StressRows(stress, {"element": [4, 5]}))

    np.save(tmp_path / "a.npy", np.eye(2, 6))
    check_reader(Rows(), tmp_path / "a.npy", np.eye(2, 6)[:, None])
    np.save(tmp_path / "a.npy", np.eye(3, 6))
    with pytest.raises(AssertionError, match="2 of 'element' for 3 rows"):
        check_reader(Rows(), tmp_path / "a.npy")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"node_sets": {"weld": [1, 4]}}, "'weld' must list rows from 0 to 3"),
        ({"axes": "Local"}, "not 'Local'"),
        ({"cells": [mx.Cells("tet4", [[0, 1, 2, 3]])]}, "unknown shape 'tet4'"),
        ({"node_ids": [1, 1, 2, 3]}, "the same id"),
    ],
)
def test_a_mesh_that_does_not_hold_together(readers, change, message):
    class Faulty(readers["JsonResults"]):
        def read(self, file):
            (stored,) = super().read(file)
            yield mx.StoredStep(stored.step, lambda: replace(stored.read(), **change))

    with pytest.raises(AssertionError, match=message):
        check_reader(Faulty(), "part.results.json")
