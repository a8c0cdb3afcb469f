"""Finds specimens that did not crack, whose cycles are no life."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from .._base.errors import MultiaxError, suggest, warn
from .._base.numbers import Bools, Floats
from .._base.spelling import Cell, looks_numeric, parse_number, squeezed
from .table import Table

ANSWERS = {
    **dict.fromkeys(["yes", "y", "true", "1", "ja", "wahr", "oui", "vrai"], True),
    **dict.fromkeys(["no", "n", "false", "0", "nein", "falsch", "non", "faux"], False),
}
_MARKS = ANSWERS | dict.fromkeys(["j", "o", "t", "x"], True) | {"f": False}
_RUN_OUT = re.compile(
    r"(?<!no)(?<!not)(?<!nota)(?<!kein)(runout|durchl(ä|ae?)ufer)"
    r"|^(nonrompue?|pasderupture|unbroken|survived|(right)?censored|suspended|(ohne|kein)bruch"
    r"|nichtgebrochen|(no|not|didnot)(fail(ed|ure)?|crack(ed|s)?|fractured?|broken|break))\??$"
)
_RUN_OUT_COLUMN = re.compile(
    r"runout|durchl(ä|ae?)ufer|^(nonrompue?|survived|(is|right)?censored|suspended|stopped)\??$"
)
# Elsewhere than in a remark, these may be initials or names.
_IN_A_REMARK = {"ro", "r/o", "dl", "stopped", "suspension", "intact"}
_REMARK = re.compile(r"stat|result|outcome|event|remar|note|comment|bemerk|ergebnis")
_SHORTEST_RUN_OUT = 1e5
_MAY_BE_STOPPED = re.compile(
    r"stop|surviv|unbroken|abort|suspen|censor|remov|no.?(crack|fail|break)"
)
_TOGETHER = 0.8  # of the longest life
_MOST_MARKS = 3  # different entries in a column of outcomes
_CRACKED = re.compile(r"(fail(ed|ure)|crack(ed)?|fractured?|broken|ruptured?|rompue?|bruch)\??")


def tells_outcome(name: str) -> bool:
    """Is this the heading of a column that says whether the specimen cracked?"""
    return bool(_RUN_OUT_COLUMN.search(squeezed(name)) or _CRACKED.fullmatch(squeezed(name)))


def find_run_out(
    table: Table, columns: Iterable[int], has_life: Sequence[bool], advice: str = "remove such rows"
) -> MultiaxError | None:
    """The place of the first, for the caller to raise or to warn of."""
    for column in columns:
        cells = _cells(table, column)
        for row, ran_out in enumerate(_run_outs(squeezed(table.names[column]), cells)):
            if ran_out and has_life[row]:
                return table.error(row, column, f"a run-out has no life; {advice}")
    return None


def _run_outs(name: str, cells: list[Cell]) -> list[bool]:
    words, answers = [squeezed(str(cell)) for cell in cells], list(map(_answer, cells))
    marks = _IN_A_REMARK if _REMARK.search(name) or _RUN_OUT_COLUMN.search(name) else ()
    said = [word in marks or bool(_RUN_OUT.search(word)) for word in words]
    if _RUN_OUT_COLUMN.search(name):
        if "/" in name:  # as in Bruch/Durchläufer
            return [yes or word in ("d", "r") for yes, word in zip(said, words, strict=True)]
        return [
            bool(word) and answer is not False and not _CRACKED.fullmatch(word)
            for word, answer in zip(words, answers, strict=True)
        ]
    is_measure = any(looks_numeric(c) and a is None for c, a in zip(cells, answers, strict=True))
    if _CRACKED.fullmatch(name) and not is_measure:  # F stands for failed here
        denied = [a is False and word != "f" for a, word in zip(answers, words, strict=True)]
        return [yes or no for yes, no in zip(said, denied, strict=True)]
    return said


def _answer(cell: Cell) -> bool | None:
    """Yes or no, as in 1.0 or "no (stopped)"."""
    for mark in ".,":
        if (number := parse_number(cell, mark)) is not None:
            return bool(number) if number in (0, 1) else None
    return _MARKS.get(squeezed(str(cell).partition("(")[0]))


def marked_run_outs(table: Table, columns: Iterable[int]) -> Bools:
    marked = np.zeros(len(table.rows), bool)
    for column in columns:
        marked |= _run_outs(squeezed(table.names[column]), _cells(table, column))
    return marked


def stated_run_outs(table: Table, column: int) -> Bools:
    """In a column that is called so. Each entry must be a clear yes or no."""
    for row, cell in enumerate(_cells(table, column) if "/" not in table.names[column] else ()):
        word = squeezed(str(cell))
        is_clear = _answer(cell) is not None or word in _IN_A_REMARK or _RUN_OUT.search(word)
        if str(cell).strip(" -") and not (is_clear or _CRACKED.fullmatch(word)):
            raise table.error(row, column, f"is this a run-out? Write yes or no, not {cell!r}")
    return marked_run_outs(table, [column])


def run_outs_by_mark(table: Table, column: int, mark: str | None) -> Bools:
    """In a column that the user has named. With no `mark` it must speak for itself."""
    entries = _entries(table, column)
    if mark is not None:
        if (wanted := _entry(mark)) not in entries:
            raise table.error(
                None, column, f"no test is marked {mark!r}. {suggest(mark, {*entries})}"
            )
        return np.array([entry == wanted for entry in entries])
    if not (marked := marked_run_outs(table, [column])).any():
        marks = ", ".join(map(repr, dict.fromkeys(entries)))
        raise table.error(None, column, f"say with run_out_mark which of {marks} is a run-out")
    return marked


def guessed_run_outs(table: Table, columns: Iterable[int], cycles: Floats) -> Bools:
    """Where no column is understood to mark any. Each that may do so gets a warning.

    A column does mark them if one of its few entries goes with just the tests that ended together,
    after all others.
    """
    guessed = np.zeros(len(cycles), bool)
    for column in columns if cycles.max(initial=0) >= _SHORTEST_RUN_OUT else ():
        entries, name = np.array(_entries(table, column)), squeezed(table.names[column])
        marks = list(dict.fromkeys(entries.tolist()))
        is_plain = all(not mark or _CRACKED.fullmatch(mark) for mark in marks) or tells_outcome(
            name
        )
        has_few = 1 < len(marks) <= min(_MOST_MARKS, len(entries) / 2)
        marks = marks if has_few else list(filter(_MAY_BE_STOPPED.search, marks))
        if is_plain or not marks:
            continue
        where = f"{table.label}: the column {table.headings[column]!r}"
        last = entries == (mark := str(entries[cycles.argmax()]))
        floor = max(_TOGETHER * cycles.max(), cycles[~last].max(initial=0))
        is_telling = has_few and (last.sum() > 1 or _REMARK.search(name))
        if is_telling and cycles[last].min() > floor and not _CRACKED.fullmatch(mark):
            guessed |= last
            warn(
                f"{where} has {mark!r} at just the {last.sum()} longest of {len(last)} tests, "
                "which are taken as run-outs. Confirm that with run_out_column and run_out_mark, "
                "or ignore the column"
            )
        else:
            warn(
                f"{where}, with {', '.join(map(repr, marks))}, is not used. Does it mark run-outs? "
                "Then give run_out_column and run_out_mark; otherwise ignore it"
            )
    return guessed


def _cells(table: Table, column: int) -> list[Cell]:
    return [cells[column] for _, cells in table.rows]


def _entries(table: Table, column: int) -> list[str]:
    return list(map(_entry, _cells(table, column)))


def _entry(cell: Cell) -> str:
    """1, 1.0 and " 1" are one mark."""
    number = parse_number(cell, ".")
    return str(cell).strip().lower() if number is None else f"{number:g}"
