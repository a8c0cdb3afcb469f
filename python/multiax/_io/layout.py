"""Finds the header and the first line of data among the rows at the top of a file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from .header import Expected, Header, has_time, is_unit_row
from .rows import Row
from .spelling import Cell, looks_like_clock, looks_numeric, parse_number, stress_unit

MOST_LINES_ABOVE_DATA = 500
_MOST_METADATA_LINES = 40

_Item = TypeVar("_Item")
_BAD_VALUE = re.compile(r"[+-]?(nan|inf(inity)?\b|n/a|[#*]|\d(?!/|0\^))", re.IGNORECASE)
_MISSING = re.compile(
    r"[+-]?(nan|inf|infinity|n[/.]?a\.?|null|none|novalue|err(or)?|overflow"
    r"|#[\w/]+[!?]|#n/?[av]|[#*]{3,})",
    re.IGNORECASE,
)
_BANNER = re.compile(r"[#*]+")
_RULER = re.compile(r"[-=_]{3,}")
_MANGLED_NUMBER = re.compile(r"[(<>~≈=−–+-]+\s*[.,]?\d(?!/|0\^)")


@dataclass(frozen=True)
class Layout:
    header: Header | None  # None where the user states the columns
    first_line: int
    first_cells: list[Cell]
    fits: bool  # the first row of data is as wide as the header
    known: int  # names
    usable: bool

    @property
    def line(self) -> int:
        return self.header.line if self.header else self.first_line

    @property
    def starts_with_number(self) -> bool:
        """Or with a date or a time, where a preamble has a word."""
        first = next((cell for cell in self.first_cells if cell != ""), "")
        return looks_numeric(first) or (looks_like_clock(first) and str(first)[0].isdigit())

    def merit(self, spaced: bool) -> tuple[int, ...]:
        """With the wrong separator, a title or a whole header can pass for the table's names."""
        numbers = sum(map(looks_numeric, self.first_cells)) if self.fits else 0
        return numbers > 0, numbers > 1 and not spaced, numbers, self.known, -self.line


def find_layout(rows: list[Row], comments: set[int], expected: Expected) -> Layout | None:
    """The first table, unless that is a rig's preamble such as "Time,12" above a better one."""
    rows = up_to_enough_data(rows, lambda row: looks_numeric(row[1][0]))
    best = layout = _first_layout(rows, comments, expected)
    while best and layout and layout.header:
        if layout.starts_with_number:
            if best.usable:
                break
            expected = replace(expected, headings=None)  # or its data would start a table
        rows = [row for row in rows if row[0] > layout.first_line]
        layout = _first_layout(rows, comments, expected)
        if layout and layout.usable and _supersedes(layout, best, expected):
            best = layout
    return best


def _supersedes(later: Layout, earlier: Layout, expected: Expected) -> bool:
    """Passing over a real table would lose its rows, so the earlier one must be none."""
    if not earlier.usable:
        return True
    if expected.free_names:
        return later.starts_with_number
    is_near = later.first_line - earlier.first_line <= _MOST_METADATA_LINES
    return is_near and later.fits and len(later.first_cells) > len(earlier.first_cells) <= 2


def up_to_enough_data(items: list[_Item], is_data: Callable[[_Item], object]) -> list[_Item]:
    """No header comes after so many rows or lines of numbers."""
    run = 0
    for count, item in enumerate(items, 1):
        run = run + 1 if is_data(item) else 0
        if run > _MOST_METADATA_LINES:
            return items[:count]
    return items


def _first_layout(rows: list[Row], comments: set[int], expected: Expected) -> Layout | None:
    """The first row of known names that has data below it, rather than another such row."""
    for index, (line, cells) in enumerate(rows):
        if expected.known(cells):
            return _layout_from(rows, index, comments, expected)
        if line not in comments and _starts_stated_table(cells, expected):
            return _stated_layout((line, cells), expected)
    return None


def _layout_from(rows: list[Row], start: int, comments: set[int], expected: Expected) -> Layout:
    """The header is one of the rows from `start` to the first that has numbers."""
    with_numbers = (
        index
        for index, (line, cells) in enumerate(rows)
        if index > start and line not in comments and any(map(looks_numeric, cells))
    )
    end = next(with_numbers, len(rows))
    data: Row = rows[end] if end < len(rows) else (rows[-1][0] + 1, [])
    header, first_bad = _header_at(rows, start, comments), None
    for index in range(start + 1, end):
        line, cells = rows[index]
        words = [str(cell) for cell in cells]
        if _replaces(header, rows[index], len(data[1]), comments, expected):
            header, first_bad = _header_at(rows, index, comments), None
            continue
        if expected.free_names and _could_be_names(words, len(data[1]), header, expected):
            header.rival_line = line
        if first_bad or all(map(_RULER.fullmatch, words)):
            continue
        if line not in comments or any(map(stress_unit, words)):
            if _is_bad_data(words) or len(header.below) == _MOST_METADATA_LINES:
                first_bad = rows[index]
            else:
                header.below.append(words)
    may_be_title = len(header.above) == 2 and not expected.is_enough(header.above)
    if may_be_title and not header.cells[0] and _has_index(rows[end:]):
        header.above = []  # as "Material,steel" is
    line, cells = first_bad or data
    headings, _ = header.headings_and_units(expected, spaced=False)
    usable, fits = expected.is_enough(headings), len(cells) == len(headings)
    is_title = not usable and (
        not fits or header.line in comments or any(map(looks_numeric, headings))
    )
    if is_title and _starts_stated_table(cells, expected):
        return _stated_layout((line, cells), expected)
    return Layout(header, line, cells, fits, len(expected.known(headings)), usable)


def _could_be_names(words: list[str], data_width: int, header: Header, expected: Expected) -> bool:
    """A word for each column, or for each but an index, under a row that may be a title."""
    names = len(expected.known(words)) + (words[0] == "")
    return not header.has_unit_row() and names == len(words) == data_width


def _has_index(rows: list[Row]) -> bool:
    """The first column counts the rows."""
    first = [parse_number(cells[0], ".") for _, cells in rows]
    return any(first == list(range(start, start + len(rows))) for start in (0, 1))


def _header_at(rows: list[Row], index: int, comments: set[int]) -> Header:
    (above_line, above), (line, cells) = rows[index - 1], rows[index]
    touches = above_line == line - 1 and not comments & {above_line, line}
    return Header(line, list(map(str, cells)), list(map(str, above if touches else ())))


def _stated_layout(first: Row, expected: Expected) -> Layout:
    line, cells = first
    fits = len(cells) == len(expected.headings or ())
    return Layout(None, line, cells, fits, known=0, usable=fits)


def _starts_stated_table(cells: list[Cell], expected: Expected) -> bool:
    """Also with a remark after the values, or with one missing: a title has words first."""
    if not expected.headings:
        return False
    if len(cells) == len(expected.headings) and any(map(looks_numeric, cells)):
        return not (expected.suspects and expected.suspects(str(cells[0])))  # "Max stress,300"
    if _BANNER.fullmatch("".join(map(str, cells))):
        return False
    values = [cell for cell in cells[: len(expected.headings)] if cell != ""]
    return bool(values) and all(looks_numeric(c) or _MISSING.fullmatch(str(c)) for c in values)


def _replaces(
    header: Header, row: Row, data_width: int, comments: set[int], expected: Expected
) -> bool:
    """Is this row the real header, or only more about the columns above it?"""
    line, cells = row
    if not (known := len(expected.known(cells))):
        return False
    if (is_enough := expected.is_enough(cells)) != expected.is_enough(header.cells):
        return is_enough
    if is_unit_row(cells):
        return False
    known_above = len(expected.known(header.cells))
    if expected.free_names and len(cells) == data_width:
        is_whole = len(header.cells) == data_width and known <= known_above
        is_set_apart = line not in comments and line > header.line + len(header.below) + 1
        if is_set_apart and cells[0] == "" and not has_time(header.cells):  # a title, then an index
            is_whole = False
        if not is_whole and not header.has_unit_row() and known >= data_width - 1:
            return True
    if line in comments and (
        header.line not in comments or len(header.cells) == data_width != len(cells)
    ):
        return False
    if known < known_above and len(cells) > 1:
        return False
    # Under names and units, a rig lists its devices.
    is_complete = header.has_unit_row() and len(cells) <= len(header.cells)
    return not (expected.free_names and is_complete) or has_time(cells)


def _is_bad_data(words: list[str]) -> bool:
    """A row of NaN or #N/A is to be reported, and is no row of units."""
    given = [word for word in words if word]
    if len(given) > 1 and all(map(looks_like_clock, given)):  # when each channel was started
        return False
    return any(map(_BAD_VALUE.match, given)) or all(
        _MISSING.fullmatch(word) or _MANGLED_NUMBER.match(word) for word in given
    )
