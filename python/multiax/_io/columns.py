"""What the names of columns mean."""

import re
from collections.abc import Collection, Iterable, Sequence

from .._base.errors import MultiaxError, warn
from .._loads.stress import COMPONENTS
from .spelling import (
    Cell,
    is_plainly_time,
    is_unit,
    looks_numeric,
    parse_number,
    squeezed,
    stress_unit,
)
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
_LOST_COMPONENT = re.compile(
    r"[\s._:-](?:s(?:[xyz]{1,2}|[123]{2})|t(?:xy|yz|xz|zx))$"  # after the name of a point
    r"|^s[._](?:hoop|axial|rad|tan|long|trans|bend|tors)|^schub$|^cisaillement$"
    r"|^(?:\?+|ïƒ|ï„|[óô])_?(?:[xyz]{1,2}|[123]{2})$"  # σ and τ in the wrong code page
)
_OTHER_QUANTITY = re.compile(
    r"^(?:[#inxyz]|n[or]|n°|id|idx|xvalue|row|line|unnamed\d*|[ufm][xyz123]?|r[fm][123])$|temp"
    r"|index|step|frame|incr|(?:node|elem(?:ent)?|point|knoten)(?:id|label|number|n[or])?$"
    r"|cycl|zykl|sample|scan|count|date|datum|schritt"
    r"|angle|winkel|force|kraft|effort|moment|torque|couple|load|disp|weg$|d[ée]plac|posit|speed"
    r"|dehnung|d[ée]form|accel|freq|mat[eé]ria|werkstoff|specimen|probe|^test|version"
)
_LOGARITHM = re.compile(r"\b(?:log(?:10|arithm\w*)?|lg|ln)\b", re.IGNORECASE)
_MULTIPLIER = re.compile(
    r"\d\d|\^|[x×*]\s*\d|\d[eE]\+?\d|^[kM](?:$|[Cc]yc)"
    r"|(?i:\b(?:mio|mill|thous|kilo|mega|tausend|tsd))"
)
_STRAIN = re.compile(r"strain|^(?:e|le|pe|ee|eps|epsilon|ε|g|gamma|γ|m|i)(?:[xyz]{1,2}|\d\d)$")
_NOT_STRESS_UNITS = re.compile(r"[kM]?N|k?N[ .·*]?mm?|[µμum]m?/mm?|[µμu](?:ε|e|strain)|%|m?V|mm")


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


def looks_like_component(name: str, unit: str) -> bool:
    """One that we cannot place, such as P1.SYY. E.S11 is a strain."""
    is_other = (is_unit(unit) and unit != "-") or re.match(r"[LP]?E\W|(?i:strain)", name)
    return bool(_LOST_COMPONENT.search(name.lower())) and not is_other


def is_bare_t(table: Table, column: int) -> bool:
    return table.names[column] == "T" and not table.units[column]


def pick_time(table: Table, candidates: list[int]) -> int | None:
    """The column plainly called time, or else the first such as "Elapsed time".

    Beside another time, a capital T with no unit is a temperature or a torque.
    """
    candidates = [column for column in candidates if not is_bare_t(table, column)] or candidates
    found: dict[str, int] = {}
    for column in candidates:
        if is_plainly_time(table.names[column]):
            claim(table, found, "time", column)
    return found.get("time", next(iter(candidates), None))


def kept_columns(table: Table, ignore: str | Iterable[str] | None) -> list[int]:
    """All but those that the user has named in `ignore`."""
    ignore = () if ignore is None else ignore
    ignored = set(map(squeezed, [ignore] if isinstance(ignore, str) else split_names(ignore)))
    return [
        column
        for column, (name, heading) in enumerate(zip(table.names, table.headings, strict=True))
        if not (name and ignored & {squeezed(name), squeezed(heading)})
    ]


def is_plainly_no_stress(name: str, unit: str) -> bool:
    if is_unit(unit) and unit != "-":
        return not stress_unit(unit)
    return any(pattern.search(squeezed(name)) for pattern in (_STRAIN, _OTHER_QUANTITY))


def doubt_unread(table: Table, column: int) -> None:
    """Numbers that nobody reads may be a load under a name that we do not know."""
    cells = table.first_cells(column)
    if not any(map(looks_numeric, cells)):
        return
    if not any(table.headings[: column + 1]) and _rises(cells):  # an index, as pandas writes it
        return
    if heading := table.headings[column]:
        warn(
            f"{table.label}: the unknown column {heading!r} is not read. Rename it if it is a "
            "stress, or name it in ignore= (--ignore)"
        )
    else:
        warn(f"{table.label}: column {column + 1} holds numbers but has no name, and is not read")


def _rises(cells: list[Cell]) -> bool:
    values = [parse_number(str(cell).replace(",", "."), ".") or 0 for cell in cells]
    return values == sorted(values) and values[0] >= 0


def refuse_multipliers(table: Table, column: int) -> None:
    if _MULTIPLIER.search(table.units[column]) or _LOGARITHM.search(table.units[column]):
        raise table.error(
            None, column, f"multiply the values out: {table.units[column]!r} is not applied"
        )


def refuse_other_units(table: Table, column: int) -> None:
    stated = table.units[column]
    if _NOT_STRESS_UNITS.fullmatch(stated) or _LOGARITHM.search(stated):
        raise table.error(None, column, f"{stated} is not a unit of stress")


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
        refuse_other_units(table, column)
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
