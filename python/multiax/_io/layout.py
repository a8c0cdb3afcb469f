"""Finds the table in a file: its separator, header, unit row and first line of data."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .._errors import MultiaxError, suggest
from .rows import DELIMITERS, Row, is_comment, strip_comment_mark, text_rows, workbook_rows
from .spelling import Cell, looks_numeric, split_unit, stress_unit
from .table import Table
from .text import PathLike, Text, as_path

_MOST_LINES_ABOVE_DATA = 500
_HEAD_CHARACTERS = 1 << 18
_MOST_METADATA_LINES = 40
_MOST_UNIT_ROWS = 3
_BAD_VALUE = re.compile(r"[+-]?(nan|inf|n/a|[#*]|\d(?!/|0\^))", re.IGNORECASE)


@dataclass(frozen=True)
class Expected:
    """What the caller can make of a table."""

    knows: Callable[[str], bool]  # is this, without its unit, the name of a column?
    advice: str  # for a file that has no such name
    headings: Sequence[str] | None = None  # stated by the user, for a file with no header


@dataclass(frozen=True)
class _Layout:
    line: int  # of the header
    fit: tuple[bool, int]  # larger is better
    width: int  # of the first row of data
    headings: list[str]
    units: list[str]
    first_line: int


def read_table(
    path: PathLike,
    expected: Expected,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    path = as_path(path)
    if decimal not in (None, ".", ","):
        raise MultiaxError(f"decimal must be '.' or ',', not {decimal!r}")
    if path.suffix.lower() in (".xls", ".ods", ".xlsb"):
        raise MultiaxError(f"{path}: save this workbook as .xlsx or CSV")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _from_workbook(path, expected, sheet, decimal)
    return from_text(Text(path, encoding), expected, decimal)


def from_text(text: Text, expected: Expected, decimal: str | None = None) -> Table:
    label = str(text.path)
    start = text.start(_HEAD_CHARACTERS + 1)
    head = start[:_HEAD_CHARACTERS].split("\n")
    head = head[: min(_MOST_LINES_ABOVE_DATA, len(head) - (len(start) > _HEAD_CHARACTERS))]
    head = _join_quoted(head)
    comments = {number for number, line in enumerate(head, 1) if is_comment(line)}
    layouts = {}
    for delimiter in DELIMITERS:
        if layout := _find_layout(_head_rows(head, delimiter), comments, expected):
            layouts[delimiter] = layout
    if not layouts:
        raise _no_table(label, expected, bool(start.strip()))
    # With the wrong separator, a title or a whole header can pass for one known name.
    delimiter = max(layouts, key=lambda d: (*layouts[d].fit, -layouts[d].line))
    layout = layouts[delimiter]
    _refuse_data_above(
        label, layout, (r for r in _head_rows(head, delimiter) if r[0] not in comments)
    )

    def rows() -> Iterator[Row]:
        lines = itertools.islice(_lines(text), layout.first_line - 1, None)
        return text_rows(lines, layout.first_line, delimiter, label)

    return Table(
        label,
        layout.headings,
        layout.units,
        rows,
        text=text,
        delimiter=delimiter,
        first_line=layout.first_line,
        decimal=decimal,
    )


def _lines(text: Text) -> Iterator[str]:
    """A look at the first few costs no decoding of the rest."""
    first = text.start(_HEAD_CHARACTERS)[:_HEAD_CHARACTERS].split("\n")[:-1]
    yield from first
    yield from itertools.islice(text.content.split("\n"), len(first), None)


def _join_quoted(head: list[str]) -> list[str]:
    """Puts a cell that holds line breaks on its first line, and leaves the others empty."""
    head = list(head)
    for i, line in enumerate(head):
        if line.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', line):
            ends = (j for j in range(i + 1, min(i + 20, len(head))) if head[j].count('"') % 2)
            if (end := next(ends, None)) and re.match(r'[^"]*(""[^"]*)*"($|[,;\t|])', head[end]):
                head[i : end + 1] = [" ".join(head[i : end + 1]), *[""] * (end - i)]
    return head


def _head_rows(head: list[str], delimiter: str) -> Iterator[Row]:
    """Line by line, so that a stray quote swallows nothing. A comment may be the header."""
    for number, line in enumerate(head, 1):
        line = strip_comment_mark(line)
        try:
            yield from text_rows([line + '"' * (line.count('"') % 2)], number, delimiter, "")
        except MultiaxError:
            continue


def _from_workbook(path: Path, expected: Expected, sheet: str | None, decimal: str | None) -> Table:
    sheets = workbook_rows(path)
    if sheet is not None:
        if sheet not in sheets:
            raise MultiaxError(f"{path} has no sheet {sheet!r}. {suggest(sheet, sheets)}")
        sheets = {sheet: sheets[sheet]}
    layouts = {
        name: layout
        for name, rows in sheets.items()
        if (layout := _find_layout(rows[:_MOST_LINES_ABOVE_DATA], set(), expected))
    }
    if not layouts:
        raise _no_table(str(path), expected, any(sheets.values()))
    if len(layouts) > 1:
        raise MultiaxError(
            f"{path} has tables on the sheets {', '.join(map(repr, layouts))}; "
            "choose one with sheet= (--sheet)"
        )
    ((name, layout),) = layouts.items()
    label = f"{path}, sheet {name!r}"
    _refuse_data_above(label, layout, sheets[name])
    data = [row for row in sheets[name] if row[0] >= layout.first_line]
    return Table(label, layout.headings, layout.units, lambda: data, decimal=decimal)


def _find_layout(rows: Iterable[Row], comments: set[int], expected: Expected) -> _Layout | None:
    """The first table, unless that is a few lines such as "Time,12" above a wider one."""
    rows = _up_to_enough_data(rows)
    layout = _first_layout(rows, comments, expected)
    while layout and layout.fit[1]:
        if any(line == layout.first_line and looks_numeric(cells[0]) for line, cells in rows):
            break
        below = [row for row in rows if 0 < row[0] - layout.first_line <= _MOST_METADATA_LINES]
        other = _first_layout(below, comments, expected)
        if not (other and other.fit[0] and len(other.headings) > layout.width <= 2):
            break
        layout = other
    return layout


def _up_to_enough_data(rows: Iterable[Row]) -> list[Row]:
    """No header comes after so many rows of numbers."""
    kept, numeric = [], 0
    for row in rows:
        kept.append(row)
        numeric = numeric + 1 if looks_numeric(row[1][0]) else 0
        if numeric > _MOST_METADATA_LINES:
            break
    return kept


def _first_layout(rows: list[Row], comments: set[int], expected: Expected) -> _Layout | None:
    """The first row of known names that has data below it, rather than another such row."""
    header: Row | None = None
    known = 0
    between: list[Row] = []
    for line, cells in rows:
        names = sum(isinstance(cell, str) and expected.knows(split_unit(cell)[0]) for cell in cells)
        if line not in comments and any(map(looks_numeric, cells)) and (header or not names):
            if header:
                return _under_header(header, known, between, (line, cells))
            if expected.headings and (
                len(cells) == len(expected.headings) or all(map(looks_numeric, cells))
            ):
                fit = (len(cells) == len(expected.headings), 0)
                return _Layout(line, fit, len(cells), list(expected.headings), [], line)
        elif names and not (header and _is_unit_row(cells, names, known)):
            if not (header and line in comments and header[0] not in comments):
                header, known, between = (line, cells), names, []
        elif header:
            is_remark = line in comments and not any(map(stress_unit, map(str, cells)))
            between.append((line, [] if is_remark else cells))
    return _under_header(header, known, between, (rows[-1][0] + 1, [])) if header else None


def _is_unit_row(cells: list[Cell], names: int, known_above: int) -> bool:
    return names < known_above and len(cells) > 1


def _under_header(header: Row, known: int, between: list[Row], data: Row) -> _Layout:
    headings = [str(cell) for cell in header[1]]
    units: list[str] = []
    first_line = data[0]
    for count, (line, cells) in enumerate(row for row in between if row[1]):
        # A row of NaN or #N/A is bad data, to be reported, and no row of units.
        if count == _MOST_UNIT_ROWS or any(_BAD_VALUE.match(str(c)) for c in cells):
            first_line = line
            break
        if not units or any(map(stress_unit, map(str, cells))):
            units = [str(cell) for cell in cells]
    return _Layout(
        header[0], (len(data[1]) == len(headings), known), len(data[1]), headings, units, first_line
    )


def _refuse_data_above(label: str, layout: _Layout, rows: Iterable[Row]) -> None:
    for line, cells in itertools.takewhile(lambda row: row[0] < layout.line, rows):
        if len(cells) == len(layout.headings) > 1 and all(map(looks_numeric, cells)):
            raise MultiaxError(f"{label}, line {line}: data above the header on line {layout.line}")


def _no_table(label: str, expected: Expected, has_content: bool) -> MultiaxError:
    if not has_content:
        return MultiaxError(f"{label} is empty")
    return MultiaxError(f"{label} has no header with known column names. {expected.advice}")
