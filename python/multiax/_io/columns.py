"""What the names of columns mean."""

import re
from collections.abc import Collection, Iterable, Sequence

from .._errors import MultiaxError, warn
from .._stress import COMPONENTS
from .spelling import plain_words, stress_unit
from .table import Table

WHOLE_TENSORS = (
    {"xx", "yy", "xy"},
    {"xx", "yy", "zz", "xy"},
    {"xx", "yy", "xy", "yz", "xz"},
    {*COMPONENTS},
)

_SIGMA = r"(?:s|sig|sigma|σ|stress|stresss|stresses|ss|sigm|spannung|contrainte)"
_COMPONENT = re.compile(
    rf"{_SIGMA}(?P<a>[xyz]{{1,2}}|[123]{{2}})|(?:tau|τ)(?P<b>[xyz]{{2}}|[123]{{2}})"
    r"|t(?P<c>xy|yx|yz|zy|xz|zx)|(?P<d>[xyz]{2})(?:stress)?|si(?P<e>[xyz]{2})"
)
_STRESS_LIKE = re.compile(
    r"stress|sigma|spannung|contrainte|mises|tresca|principal|shear|[στ]|^tau|^sig(?!n)"
    r"|^s{1,2}(?:\d|[xyz]|eqv|int$|m(?:ax|in|id)|[rtθφ]{1,2}$|$)|^t[xyz]{2}|^\W?.?(?:xx|yy|zz|xy|yz|xz|zx)"
)
_STRAIN = re.compile(r"strain|^(?:e|le|pe|ee|eps|epsilon|ε|g|gamma|γ|m|i)(?:[xyz]{1,2}|\d\d)$")
_TIME_NAMES = {"time", "t", "temps", "zeit", "tiempo", "tempo", "timestamp", "inst", "totaltime"}
_TIME_WORD = re.compile(r"(^|[\s_])(time|temps)($|[\s_])|zeit$")
_TIME_UNITS = re.compile(r"|-|[mμu]?s|secs?|sek|sekunden|seconde?s?|min|h|hh:mm:ss")
_NOT_STRESS_UNITS = re.compile(r"[kM]?N|k?N[ .·*]?mm?|[µμum]m?/mm?|[µμu](?:ε|e|strain)|%|m?V|mm")


def squeezed(name: str) -> str:
    return re.sub(r"[\s_.\-:{}$\\()]", "", plain_words(name))


def component_of(name: str) -> str | None:
    """ "S.S13", "sigma_zx" and "tau_xz" are all "xz"."""
    match = _COMPONENT.fullmatch(squeezed(name))
    if not match:
        return None
    axes = next(filter(None, match.groups())).translate(str.maketrans("123", "xyz"))
    return "".join(sorted(axes * 2 if len(axes) == 1 else axes))


def looks_like_stress(name: str, unit: str = "") -> bool:
    word = squeezed(name)
    return bool(stress_unit(unit) or (_STRESS_LIKE.search(word) and not _STRAIN.search(word)))


def is_time(name: str, unit: str = "") -> bool:
    """A "T" in degrees or newton metres is not."""
    word, in_time_units = squeezed(name), bool(_TIME_UNITS.fullmatch(plain_words(unit)))
    if word in _TIME_NAMES and word != "t":
        return True
    return in_time_units and (word == "t" or bool(_TIME_WORD.search(plain_words(name))))


def pick_time(table: Table, candidates: list[int]) -> int | None:
    """The column plainly called time, or else the first such as "Elapsed time"."""
    found: dict[str, int] = {}
    for column in candidates:
        if squeezed(table.names[column]) in _TIME_NAMES:
            claim(table, found, "time", column)
    return found.get("time", next(iter(candidates), None))


def refuse_multipliers(table: Table, column: int) -> None:
    if re.search(r"\d\d|\^|[x×*]\s*\d|^[kM]$", table.units[column]):
        raise table.error(
            None, column, f"multiply the values out: {table.units[column]!r} is not applied"
        )


def split_names(names: str | Iterable[str]) -> list[str]:
    if isinstance(names, str):
        return re.split(r"\s*[,;]\s*" if re.search("[,;]", names) else r"\s+", names.strip())
    return [str(name) for name in names]


def parse_order(order: str | Sequence[str], others: Collection[str] = ()) -> list[str]:
    """The user's list of components, in our own names."""
    names = [name if name in others else component_of(name) or name for name in split_names(order)]
    for name in names:
        if name not in (*COMPONENTS, *others):
            raise MultiaxError(f"order has {name!r}; it takes {', '.join((*COMPONENTS, *others))}")
        if name in COMPONENTS and names.count(name) > 1:
            raise MultiaxError(f"order has {name} twice")
    return names


def claim(table: Table, found: dict[str, int], meaning: str, column: int) -> None:
    """Note a column's meaning, which no other may have."""
    if meaning in found:
        other = found[meaning]
        raise table.error(
            None,
            column,
            f"a duplicate: column {other + 1} ({table.headings[other]!r}) gives {meaning} too",
        )
    found[meaning] = column


def common_unit(table: Table, columns: Iterable[int]) -> str | None:
    """The one stress unit that the columns state, if any."""
    first: tuple[str, int] | None = None
    for column in columns:
        stated = table.units[column]
        if _NOT_STRESS_UNITS.fullmatch(stated):
            raise table.error(None, column, f"{stated} is not a unit of stress")
        unit = stress_unit(stated) or stated.strip("-")
        if unit and not stress_unit(stated):
            warn(
                f"{table.label}: {stated!r} is taken as the unit of {table.names[column]}, but is "
                "no unit that we know"
            )
        if unit and first and unit != first[0]:
            raise table.error(
                None,
                column,
                f"mixed units: this is in {unit}, "
                f"but {table.headings[first[1]]!r} is in {first[0]}",
            )
        first = first or ((unit, column) if unit else None)
    return first[0] if first else None
