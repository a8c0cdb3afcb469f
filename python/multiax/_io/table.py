"""A table under its header, with errors that name the file, line and column."""

import io
import warnings
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._errors import MultiaxError
from .._numbers import Floats
from .rows import Row
from .spelling import Cell, looks_numeric, parse_number, split_unit
from .text import Text

_SUMMARIES = {
    *("total", "totals", "sum", "mean", "average", "min", "max", "minimum", "maximum", "range"),
    *("summe", "gesamt", "mittelwert", "somme", "moyenne"),
}


class Table:
    def __init__(
        self,
        label: str,
        headings: Sequence[str],
        unit_row: Sequence[str],
        rows: Callable[[], Iterable[Row]],
        *,
        text: Text | None = None,
        delimiter: str = "",
        first_line: int = 0,
        decimal: str | None = None,
    ) -> None:
        self.label, self.headings, self.text = label, list(headings), text
        self.names = [split_unit(heading)[0] for heading in headings]
        below = [*unit_row, *[""] * len(headings)]
        self.units = [split_unit(h)[1] or below[i].strip("[]() ") for i, h in enumerate(headings)]
        self._rows, self._delimiter, self._first_line = rows, delimiter, first_line
        self._decimal = decimal

    @cached_property
    def rows(self) -> list[Row]:
        """Each with one cell for each heading."""
        rows, width = list(self._rows()), len(self.headings)
        for line, cells in rows:
            # Between spaces, a missing value would shift those after it.
            if len(cells) > width or (len(cells) < width and self._delimiter.startswith(" ")):
                hint = ""
                if len(cells) > width and self._delimiter == ",":
                    hint = "; decimal commas need semicolons between the values"
                raise MultiaxError(
                    f"{self.label}, line {line}: {len(cells)} values for {width} columns{hint}"
                )
            if str(cells[0]).lower().strip(":") in _SUMMARIES:
                raise MultiaxError(f"{self.label}, line {line}: remove this summary row")
            cells += [""] * (width - len(cells))
        if not rows:
            raise MultiaxError(f"{self.label} has a header but no data: it is empty")
        return rows

    def error(self, row: int | None, column: int, cause: str) -> MultiaxError:
        line = "" if row is None else f", line {self.rows[row][0]}"
        return MultiaxError(
            f"{self.label}{line}, column {column + 1} ({self.headings[column]!r}): {cause}"
        )

    def refuse_labelled_rows(self) -> None:
        """A word in a first column of numbers marks a row that is no sample."""
        if "rows" in vars(self) and looks_numeric(self.rows[0][1][0]):  # else all were numbers
            for row, (_, cells) in enumerate(self.rows):
                if cells[0] != "" and not looks_numeric(cells[0]):
                    raise self.error(row, 0, f"{cells[0]!r} among numbers; is this a summary row?")

    def first_cell(self, column: int) -> Cell:
        _, cells = next(iter(self._rows()), (0, []))
        return cells[column] if column < len(cells) else ""

    def words(self, column: int) -> list[str]:
        cells = [cells[column] for _, cells in self.rows]
        words = [
            " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}" for cell in cells
        ]
        if self.text:
            self.text.doubt(next((word for word in words if not word.isascii()), ""))
        return words

    def numbers(self, columns: Sequence[int], *, may_be_empty: Collection[int] = ()) -> Floats:
        """(rows, columns); an empty cell is an error, or NaN in the columns that allow it."""
        if (clean := self._clean_numbers()) is not None:
            return clean if list(columns) == list(range(clean.shape[1])) else clean[:, columns]
        decimal = self._decimal or self._find_decimal(columns)
        values = np.empty((len(self.rows), len(columns)))
        for row, (_, cells) in enumerate(self.rows):
            for place, column in enumerate(columns):
                value = parse_number(cells[column], decimal)
                if value is None and not (column in may_be_empty and cells[column] == ""):
                    raise self.error(row, column, _describe_bad(cells[column], decimal))
                values[row, place] = np.nan if value is None else value
        return values

    def _find_decimal(self, columns: Sequence[int], rows: Iterable[Row] | None = None) -> str:
        """The mark of the first number that only one mark can explain."""
        doubtful = None
        for row, (_, cells) in enumerate(self.rows if rows is None else rows):
            for column in columns:
                cell = cells[column] if column < len(cells) else ""
                by_point, by_comma = (parse_number(cell, mark) for mark in ".,")
                if (by_point is None) != (by_comma is None):
                    return "," if by_point is None else "."
                if by_point != by_comma and not doubtful:
                    doubtful = (row, column, str(cell), by_point, by_comma)
        if not doubtful:
            return "." if rows is None or self._delimiter in (",", " ", "  ") else ""
        row, column, cell, by_point, by_comma = doubtful
        # Commas and spaces separate numbers with decimal points, semicolons those with commas.
        if "." in cell and self._delimiter in (",", " ", "  ", "|"):
            return "."
        if "," in cell and self._delimiter == ";":
            return ","
        if rows is not None:
            return ""
        raise self.error(
            row,
            column,
            f"{cell!r} could be {by_point:g} or {by_comma:g}, and no other number tells which; "
            "state the decimal mark with decimal='.' or decimal=',' (--decimal)",
        )

    def _clean_numbers(self) -> Floats | None:
        """The whole table by NumPy's fast reader, if it holds nothing but plain finite numbers."""
        if not self.text or "rows" in vars(self):
            return None
        first_rows = (row for _, row in zip(range(20), self._rows(), strict=False))
        decimal = self._decimal or self._find_decimal(range(len(self.headings)), first_rows)
        if not decimal or decimal == self._delimiter:
            return None
        source: Any = self.text.path
        if decimal == "," or not self.text.is_plain:
            *above, body = self.text.content.split("\n", self._first_line - 1)
            if (
                len(above) < self._first_line - 1
                or not body.isascii()
                or (decimal == "," and "." in body)
            ):
                return None
            source = io.BytesIO(b"\n" * len(above) + body.replace(decimal, ".").encode())
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # an empty table is reported by `rows`
                values = np.loadtxt(
                    source,
                    skiprows=self._first_line - 1,
                    delimiter=None if self._delimiter[0] == " " else self._delimiter,
                    comments=None,
                    ndmin=2,
                    encoding="ascii",
                )
        except ValueError:
            return None
        fits = len(values) and values.shape[1] == len(self.headings) and np.isfinite(values).all()
        return values if fits else None


def _describe_bad(cell: Cell, decimal: str) -> str:
    if cell == "":
        return "the cell is empty"
    if str(cell).lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return f"{cell!r} is NaN or infinity, not a finite number"
    if parse_number(cell, "," if decimal == "." else ".") is not None:
        return f"{cell!r} does not use the decimal mark {decimal!r} of the other numbers"
    return f"{str(cell)[:40]!r} is not a number"
