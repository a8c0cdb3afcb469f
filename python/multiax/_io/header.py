"""The names and units of columns, which may be spread over several rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from .spelling import (
    Cell,
    is_time,
    is_unit,
    looks_like_clock,
    looks_numeric,
    split_unit,
    stress_unit,
)


@dataclass(frozen=True)
class Expected:
    """What the caller can make of a table. Names come without their units."""

    knows: Callable[[str], bool]
    advice: str  # for a file that has no known name
    suffices: Callable[[list[str]], bool] = bool  # do these known names make a table?
    suspects: Callable[[str], bool] | None = None  # finds a faulty header, to say what is wrong
    free_names: bool = False  # any word names a column, and all columns hold numbers
    headings: Sequence[str] | None = None  # stated by the user, for a file with no header

    def known(self, cells: Sequence[Cell]) -> list[str]:
        names = (split_unit(cell)[0] for cell in cells if isinstance(cell, str))
        return [name for name in names if self.knows(name)]

    def is_enough(self, cells: Sequence[Cell]) -> bool:
        return bool(known := self.known(cells)) and self.suffices(known)


@dataclass
class Header:
    line: int
    cells: list[str]
    above: list[str] = field(default_factory=list)  # the row just above
    below: list[list[str]] = field(default_factory=list)  # the rows down to the data

    def headings_and_units(self, expected: Expected, spaced: bool) -> tuple[list[str], list[str]]:
        """Between spaces no cell can be empty, so a short row says nothing of its columns."""
        above, *below = (
            [] if spaced and len(row) != len(self.cells) else row
            for row in (self.above, *self.below)
        )
        above = above if self._is_upper_half(above, expected) else []
        width = max(len(self.cells), *(_known_width(row, expected) for row in (above, *below)))
        headings, units = _padded(self.cells, width), _padded(self._unit_row(spaced), width)
        for column, upper in enumerate(_padded(above, width)):
            own, lower = headings[column], [_padded(row, width)[column] for row in below]
            if not expected.known([own]):
                names = [cell for cell in lower if _is_name(cell, expected)]
                if not names and (not own or is_unit(own)) and expected.known([upper]):
                    names = [upper]
                if names:
                    headings[column] = names[-1]
                    units[column] = "" if units[column] in names else units[column]
                    units[column] = units[column] or (own if is_unit(own) else split_unit(own)[1])
            if not units[column] and not is_time(split_unit(headings[column])[0]):
                unit = upper if stress_unit(upper) else split_unit(upper)[1]
                if stress_unit(unit) and expected.known([headings[column]]):
                    units[column] = unit
        return headings, units

    def has_unit_row(self) -> bool:
        return any(len(row) > 1 and all(map(is_unit, filter(None, row))) for row in self.below)

    def _is_upper_half(self, row: list[str], expected: Expected) -> bool:
        """Of a header with merged cells, or with units on top. Otherwise the row is a title."""
        if any(looks_numeric(cell) or looks_like_clock(cell) for cell in row):
            return False
        if has_time(row) and has_time(self.cells):
            return False
        if expected.free_names:
            own = _padded(self.cells, len(row))
            return any(is_time(*split_unit(a)) and not b for a, b in zip(row, own, strict=True))
        return sum(map(bool, row)) > 1 or any(map(expected.known, ([cell] for cell in row)))

    def _unit_row(self, spaced: bool) -> list[str]:
        with_stress = (row for row in reversed(self.below) if any(map(stress_unit, row)))
        with_units = (row for row in self.below if any(map(is_unit, row)))
        units = next(with_stress, None) or next(with_units, None) or next(iter(self.below), [])
        times = [is_time(*split_unit(cell)) for cell in self.cells]
        if spaced and units and len(units) == times.count(False) and not is_time("t", units[0]):
            given = iter(units)
            return ["" if time else next(given) for time in times]
        return units


def has_time(cells: Sequence[Cell]) -> bool:
    return any(is_time(*split_unit(str(cell))) for cell in cells)


def _is_name(cell: str, expected: Expected) -> bool:
    """For a row under the header, where "t" is a tonne and a free word is a remark."""
    name = split_unit(cell)[0]
    if expected.free_names:
        return len(name) > 1 and is_time(name)
    return len(name) > 1 and expected.knows(name)


def _known_width(row: list[str], expected: Expected) -> int:
    return max((i + 1 for i, cell in enumerate(row) if _is_name(cell, expected)), default=0)


def _padded(row: list[str], width: int) -> list[str]:
    return [*row, *[""] * width][:width]
