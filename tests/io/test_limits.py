"""Work beyond the stated limits is refused before it starts."""

import numpy as np
import openpyxl
import pytest

import multiax as mx
from support import CURVED, STEEL

LOAD = mx.harmonic(xx=300, samples=4)


@pytest.mark.parametrize("limit", ["MOST_WORKBOOK_BYTES", "MOST_WORKBOOK_CELLS"])
def test_a_large_workbook_is_not_parsed(tmp_path, monkeypatch, limit):
    book = openpyxl.Workbook()
    for row in [["sxx"], *[[1]] * 20]:
        book.active.append(row)
    book.save(tmp_path / "h.xlsx")
    monkeypatch.setattr(f"multiax._io.workbook.{limit}", 20)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(mx.MultiaxError, match="over the limit"):
        mx.read_history(tmp_path / "h.xlsx")


def test_a_large_text_file(tmp_path, monkeypatch):
    (tmp_path / "h.csv").write_text("sxx\n" + "1\n" * 20)
    monkeypatch.setattr("multiax._io.text.MOST_TEXT_BYTES", 20)
    with pytest.raises(mx.MultiaxError, match="over the limit"):
        mx.read_history(tmp_path / "h.csv")


def test_too_many_planes():
    with pytest.raises(mx.MultiaxError, match="100,000"):
        mx.damage(LOAD, CURVED, "findley", planes=np.ones((100_001, 3)))


def test_too_many_samples_of_scatter():
    with pytest.raises(mx.MultiaxError, match="100,000,000"):
        mx.scatter(LOAD, STEEL, "findley", {"reversed_tension": 0.05}, samples=10**9)
