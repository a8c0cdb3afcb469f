"""Splits text and worksheets into rows of cells."""

import csv
import datetime
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

from .._errors import MultiaxError
from .._optional import optional
from .spelling import Cell
from .text import file_errors

Row: TypeAlias = tuple[int, list[Cell]]  # with its line number

DELIMITERS = ("\t", ";", ",", "|", "  ", " ")  # the last two: runs of two or more, or one or more
MOST_WORKBOOK_BYTES = 1 << 30  # unpacked
MOST_WORKBOOK_CELLS = 20_000_000

_COMMENT_MARK = re.compile(r"\s*(#+|%|!|//|\*\*) *")
_NO_COMMENT = re.compile(
    r"\s*(?:#[^\s,;]*[!?]|#N/?[AVD]\b"  # a spreadsheet's error
    r"|[#*]{3,}(?:\s*$|[\s,;]+[-+.\d#*])"  # a number too wide for its field
    r"|#[,;\t]"  # a column called #
    r"|#\w[^,;\t]*[,;\t].*\d|#\d)"  # a row called #1
)


def is_comment(line: str) -> bool:
    """A bad value that starts like a comment is none: its row must not vanish."""
    return bool(_COMMENT_MARK.match(line)) and not _NO_COMMENT.match(line)


def strip_comment_mark(line: str) -> str:
    """Also of a header such as "#S11,S22"."""
    return (
        _COMMENT_MARK.sub("", line, count=1)
        if is_comment(line) or re.match(r"#[^\W\d]\w*[,;\t]", line)
        else line
    )


def text_rows(lines: Iterable[str], first_number: int, delimiter: str, label: str) -> Iterator[Row]:
    """The rows that are neither empty nor comments, without their trailing empty cells."""
    numbered = ((n, line) for n, line in enumerate(lines, first_number) if not is_comment(line))
    if delimiter[0] == " ":
        rows: Iterator[tuple[int, list[str]]] = (
            (number, _split_on_spaces(line, len(delimiter))) for number, line in numbered
        )
    else:
        rows = _split_quoted(numbered, delimiter, label)
    for number, cells in rows:
        if trimmed := _trim([cell.strip() for cell in cells]):
            yield number, trimmed


def _split_on_spaces(line: str, least: int) -> list[str]:
    if least == 2:
        return re.split(r"[ \t]{2,}|\t", line.strip())
    words = re.findall(r'(?:"[^"]*"|[^ \t]+)(?: [\[(][^\[\]()]{0,20}[\])])?', line)
    return [word.strip('"') for word in words]


def _split_quoted(
    numbered: Iterator[tuple[int, str]], delimiter: str, label: str
) -> Iterator[tuple[int, list[str]]]:
    for number, line in numbered:
        if '"' not in line:
            yield number, line.split(delimiter)
            continue

        def continued(line: str = line, number: int = number) -> Iterator[str]:
            yield line + "\n"
            yield from (following + "\n" for _, following in numbered)
            raise MultiaxError(f"{label}, line {number}: a quotation mark is never closed")

        try:
            yield number, next(csv.reader(continued(), delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise MultiaxError(f"{label}, line {number}: is a quote left open? {error}") from None


def _trim(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def workbook_rows(path: Path) -> dict[str, list[Row]]:
    """The rows of each worksheet, by its name."""
    openpyxl = optional("openpyxl", "excel", f"reading {path.name}")
    with file_errors(path), path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
        try:
            if (
                sum(part.file_size for part in zipfile.ZipFile(file).infolist())
                > MOST_WORKBOOK_BYTES
            ):
                raise MultiaxError(f"{path} unpacks to over the limit of 1 GiB; save it as CSV")
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            return {sheet.title: list(_sheet_rows(sheet, path)) for sheet in book.worksheets}
        except (MultiaxError, MemoryError):
            raise
        except Exception as error:  # the reader has no error type of its own
            raise MultiaxError(f"{path} is not a readable .xlsx workbook: {error}") from None


def _sheet_rows(sheet: Any, path: Path) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state them wrongly, and rows would be lost
    cells_seen = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells_seen += len(values) + 1
        if cells_seen > MOST_WORKBOOK_CELLS:
            raise MultiaxError(f"{path} is over the limit of {MOST_WORKBOOK_CELLS:,} cells a sheet")
        cells = _trim([_as_cell(value) for value in values])
        if cells and not (len(cells) == 1 and is_comment(str(cells[0]))):
            yield number, cells


def _as_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value).strip()
