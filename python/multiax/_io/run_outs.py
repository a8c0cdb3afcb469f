"""Finds specimens that did not crack, whose cycles are no life."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from .._base.errors import MultiaxError
from .._base.numbers import Bools
from .._base.spelling import Cell, looks_numeric, parse_number, squeezed
from .table import Table

ANSWERS = {
    **dict.fromkeys(["yes", "y", "true", "1", "ja", "wahr", "oui", "vrai"], True),
    **dict.fromkeys(["no", "n", "false", "0", "nein", "falsch", "non", "faux"], False),
}
_MARKS = ANSWERS | dict.fromkeys(["j", "o", "t", "x"], True) | {"f": False}
_RUN_OUT = re.compile(
    r"(?<!no)(?<!not)(?<!nota)(?<!kein)(runout|durchl(ä|ae?)ufer)"
    r"|^(nonrompue?|pasderupture|unbroken|survived|censored|suspended|(ohne|kein)bruch"
    r"|nichtgebrochen|(no|not|didnot)(fail(ed|ure)?|crack(ed|s)?|fractured?|broken|break))\??$"
)
_RUN_OUT_COLUMN = re.compile(r"runout|durchl(ä|ae?)ufer|^(nonrompue?|survived|censored)\??$")
_ABBREVIATED = {"ro", "r/o", "dl"}  # elsewhere than in a remark, they may be initials
_REMARK = re.compile(r"stat|result|outcome|remar|note|comment|bemerk|ergebnis")
_CRACKED = re.compile(r"(fail(ed|ure)|crack(ed)?|fractured?|broken|ruptured?|rompue?|bruch)\??")


def tells_outcome(name: str) -> bool:
    """Is this the heading of a column that says whether the specimen cracked?"""
    return bool(_RUN_OUT_COLUMN.search(squeezed(name)) or _CRACKED.fullmatch(squeezed(name)))


def find_run_out(
    table: Table, columns: Iterable[int], has_life: Sequence[bool], advice: str = "remove such rows"
) -> MultiaxError | None:
    """The place of the first, for the caller to raise or to warn of."""
    for column in columns:
        cells = [cells[column] for _, cells in table.rows]
        for row, ran_out in enumerate(_run_outs(squeezed(table.names[column]), cells)):
            if ran_out and has_life[row]:
                return table.error(row, column, f"a run-out has no life; {advice}")
    return None


def _run_outs(name: str, cells: list[Cell]) -> list[bool]:
    words, answers = [squeezed(str(cell)) for cell in cells], list(map(_answer, cells))
    marks = _ABBREVIATED if _REMARK.search(name) or _RUN_OUT_COLUMN.search(name) else ()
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
        marked |= _run_outs(
            squeezed(table.names[column]), [cells[column] for _, cells in table.rows]
        )
    return marked
