"""Finds specimens that did not crack, whose cycles are no life."""

import re
from collections.abc import Iterable, Sequence

from .._errors import MultiaxError
from .spelling import squeezed
from .table import Table

ANSWERS = {
    **dict.fromkeys(["yes", "y", "true", "1", "ja", "wahr", "oui", "vrai"], True),
    **dict.fromkeys(["no", "n", "false", "0", "nein", "falsch", "non", "faux"], False),
}
_RUN_OUT = re.compile(
    r"runout|durchl(ä|ae?)ufer|nonromp|no[nt]?(fail|crack|fract|broke|rupt)|unbroke"
    r"|survived|censored|suspended|(ohne|kein)bruch"
)
_ABBREVIATED = {"ro", "r/o", "dl"}  # elsewhere than in a remark, they may be initials
_REMARK = re.compile(r"stat|result|outcome|remar|note|comment|bemerk|ergebnis")
_CRACKED = re.compile(r"(fail(ed|ure)|crack(ed)?|fractured?|broken|ruptured?|rompue?|bruch)\??")


def tells_outcome(name: str) -> bool:
    """Is this the heading of a column that says whether the specimen cracked?"""
    return bool(_RUN_OUT.search(squeezed(name)) or _CRACKED.fullmatch(squeezed(name)))


def find_run_out(
    table: Table, columns: Iterable[int], has_life: Sequence[bool]
) -> MultiaxError | None:
    """The place of the first, for the caller to raise or to warn of."""
    for column in columns:
        words = [_word(cells[column]) for _, cells in table.rows]
        for row, ran_out in enumerate(_run_outs(squeezed(table.names[column]), words)):
            if ran_out and has_life[row]:
                return table.error(row, column, "a run-out has no life; remove such rows")
    return None


def _word(cell: str | float) -> str:
    return squeezed(cell if isinstance(cell, str) else f"{cell:g}")


def _run_outs(name: str, words: list[str]) -> list[bool]:
    if _RUN_OUT.search(name):
        return [bool(word) and ANSWERS.get(word, not _CRACKED.fullmatch(word)) for word in words]
    if _CRACKED.fullmatch(name) and all(word in ANSWERS for word in words if word):
        return [not ANSWERS.get(word, True) for word in words]
    marks = _ABBREVIATED if _REMARK.search(name) else ()
    return [word in marks or bool(_RUN_OUT.search(word)) for word in words]
