"""The ways in which numbers and units are written."""

import math
import re
import unicodedata
from typing import TypeAlias

Cell: TypeAlias = str | float  # a workbook's numbers are already floats

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2019'", " ")
    | dict.fromkeys("dDE", "e")
)
_NUMBER = {
    mark: re.compile(
        rf"([+-]?)((?:[1-9]\d{{0,2}}(?:[ {group}]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        rf"(?:e([+-]?\d+)|(?<=[{mark}]\d\d\d\d)([+-]\d\d\d))?",  # Fortran drops the E past 1e99
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_UNITS = {
    "Pa": "pa n/m2",
    "kPa": "kpa kn/m2",
    "MPa": "mpa n/mm2 mn/m2 nmm-2",
    "GPa": "gpa kn/mm2",
    "bar": "bar",
    "hbar": "hbar dan/mm2",
    "psi": "psi lbf/in2",
    "ksi": "ksi",
    "kgf/mm²": "kgf/mm2 kg/mm2 kp/mm2",
}
STRESS_UNITS = {
    spelling: unit for unit, spellings in _UNITS.items() for spelling in spellings.split()
}
_BRACKETED_UNIT = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])]")
_TRAILING_UNIT = re.compile(r"(.*?)(?:\s+(?:in|en)\s+|[\s_/,]+)(\w+(?:/\w+\^?2|/\w+²)?)")


def parse_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value with this decimal mark, or None if it is no finite number."""
    if isinstance(cell, str):
        match = _NUMBER[decimal].fullmatch(cell.translate(_PLAIN_SIGNS).strip())
        if not match:
            return None
        digits = match[2].replace(" ", "").replace("," if decimal == "." else ".", "")
        cell = float(f"{match[1]}{digits.replace(',', '.')}e{match[3] or match[4] or 0}")
    return cell if math.isfinite(cell) else None


def looks_numeric(cell: Cell) -> bool:
    return any(parse_number(cell, mark) is not None for mark in ".,")


def plain_words(text: str) -> str:
    """Lower case, with subscripts and other variant letters made ordinary."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def stress_unit(text: str) -> str | None:
    return STRESS_UNITS.get(re.sub(r"[\s^*\[\]()]", "", plain_words(text)))


def split_unit(heading: str) -> tuple[str, str]:
    """ "Sxx [MPa]" as ("Sxx", "MPa"); the unit is empty if there is none."""
    heading = heading.strip()
    if len(heading) < 200:
        if match := _BRACKETED_UNIT.fullmatch(heading):
            return match[1], match[2].strip()
        match = _TRAILING_UNIT.fullmatch(heading)
        if match and (stress_unit(match[2]) or match[2].lower() in ("s", "ms", "sec", "deg")):
            return match[1], match[2]
    return heading, ""
