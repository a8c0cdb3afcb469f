import re
import zipfile

import openpyxl
import pytest

import multiax as mx

STRESS = [[1250.5, 0, 0, -3, 0, 0], [-0.25, 0, 0, 100, 0, 0]]


def save(path, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def rewrite(path, old, new):
    """Changes the XML, to stand for what another program writes."""
    with zipfile.ZipFile(path) as archive:
        # How openpyxl spells an empty value depends on whether lxml is installed.
        parts = {
            name: re.sub(b"<v />|<v></v>", b"<v/>", archive.read(name))
            for name in archive.namelist()
        }
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))


def test_the_sheet_with_the_table_is_found(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "gauge.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("rig")
    for row in (["Shaft 7"], [], ["time", "sxx", "sxy"], [0, 1250.5, -3], [0.5, "-0,25", 100]):
        sheet.append(row)
    book.save(path)
    assert mx.read_history(path).tolist() == STRESS
    book.copy_worksheet(sheet)["C5"] = None
    book.save(path)
    with pytest.raises(mx.MultiaxError, match="choose one with sheet="):
        mx.read_history(path)
    with pytest.raises(mx.MultiaxError, match=r"line 5, column 3.*empty"):
        mx.read_history(path, sheet="rig Copy")
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(mx.MultiaxError, match="not a readable"):
        mx.read_history(path)


def test_merged_headings(tmp_path):
    rows = [
        ["Time", "sxx", "Shear stress [MPa]"],
        [None, None, "txy", "tyz", "txz"],
        [0, 1, 4, 5, 6],
    ]
    history = mx.read_history(save(tmp_path / "h.xlsx", rows, ["A1:A2", "B1:B2", "C1:E1"]))
    assert (history.tolist(), history.time, history.unit) == ([[1, 0, 0, 4, 5, 6]], [0], "MPa")


@pytest.mark.parametrize("stored", [b"<v/>", b"", b"<v>0</v>"])
@pytest.mark.parametrize("line", [2, 3])
def test_formulas_that_were_never_calculated(tmp_path, stored, line):
    rows = [["sxx"], [100]]
    rows.insert(line - 1, ["=1+1"])
    rewrite(save(tmp_path / "h.xlsx", rows), b"<v/>", stored)
    with pytest.raises(mx.MultiaxError, match=f"line {line}, column 1.*never calculated"):
        mx.read_history(tmp_path / "h.xlsx")


def test_a_formula_beside_the_table_does_not_matter(tmp_path):
    path = save(tmp_path / "h.xlsx", [["sxx"], [100, None, "=MAX(A:A)"], [-100]])
    assert mx.read_history(path)[:, 0].tolist() == [100, -100]


def test_calculated_formulas_may_give_zero_or_nothing(tmp_path):
    path = save(tmp_path / "h.xlsx", [["sxx"], [100], ["=A2-A2"], ['=""']])
    rewrite(path, b"A2</f><v/>", b"A2</f><v>0</v>")
    rewrite(path, b'<c r="A4"', b'<c r="A4" t="str"')
    rewrite(path, b'fullCalcOnLoad="1"', b"")
    assert mx.read_history(path)[:, 0].tolist() == [100, 0]
