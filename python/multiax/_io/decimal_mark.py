"""Tells the decimal mark from the numbers of a table."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .._base.spelling import Cell, parse_number
from .rows import Row

# Commas and spaces separate numbers with decimal points, semicolons those with commas.
_USUAL_MARK = {",": ".", " ": ".", "  ": ".", "|": ".", ";": ","}
_SURELY_GROUPED = re.compile(r",\d{3}[.,]")


def telling_mark(rows: Iterable[Row], columns: Sequence[int]) -> str | None:
    """The mark of the first number that only one mark can explain."""
    for _, _, cell in _with_marks(rows, columns):
        by_point, by_comma = (parse_number(cell, mark) for mark in ".,")
        if (by_point is None) != (by_comma is None):
            return "," if by_point is None else "."
    return None


def first_doubtful(rows: Iterable[Row], columns: Sequence[int]) -> tuple[int, int, str] | None:
    """The row, column and text of the first number such as 1,250."""
    for row, column, cell in _with_marks(rows, columns):
        by_point, by_comma = (parse_number(cell, mark) for mark in ".,")
        if by_point is not None and by_comma is not None and by_point != by_comma:
            return row, column, cell
    return None


def usual_mark(cell: Cell, delimiter: str) -> str | None:
    """The mark in this cell, if it is the one that goes with the separator."""
    mark = _USUAL_MARK.get(delimiter)
    return mark if mark and mark in str(cell) else None


def groups_with_commas(rows: Iterable[Row], columns: Sequence[int]) -> bool:
    return any(_SURELY_GROUPED.search(cell) for _, _, cell in _with_marks(rows, columns))


def _with_marks(rows: Iterable[Row], columns: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    for row, (_, cells) in enumerate(rows):
        for column in columns:
            cell = cells[column] if column < len(cells) else ""
            if isinstance(cell, str) and ("." in cell or "," in cell):
                yield row, column, cell
