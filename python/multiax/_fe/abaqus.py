"""Stress tables: Abaqus field reports, and CSV with a row for each point."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, warn
from .._base.numbers import Floats
from .._io.columns import (
    WHOLE_TENSORS,
    claim,
    common_unit,
    component_of,
    looks_like_stress,
)
from .._io.header import Expected
from .._io.reader import read_table
from .._io.spelling import parse_number, squeezed
from .._io.text import Text
from .._loads.stress import COMPONENTS
from .model import Points

_STEP_COLUMNS = (
    "odbname",
    "loadcase",
    "case",
    "subcase",
    "step",
    "increment",
    "frame",
    "time",
    "zeit",
    "temps",
)
_MEANINGS = {
    **dict.fromkeys(["node", "nodeid", "nodelabel", "nodenumber", "nid"], "node"),
    **dict.fromkeys(["element", "elementid", "elementlabel", "elementnumber", "eid"], "element"),
    **dict.fromkeys(["intpt", "ip", "ipointid", "integrationpoint"], "integration point"),
    **dict.fromkeys(["sectionpoint", "face"], "face"),
    **dict.fromkeys(["partinstancename", "instance"], "instance"),
    **dict.fromkeys(["materialname", "material"], "material"),
    **{name: name for name in ("x", "y", "z", *_STEP_COLUMNS)},
}
_NUMBERED = ("node", "element", "integration point")
_DERIVED = re.compile(
    r"mises|tresca|principal|pressure|invariant|^seqv|^sint$|^s[123]$|^s*(min|mid|max)"
)

Step = tuple[Points, Floats]


def read_stress_table(path: Path, sheet: str | None, decimal: str | None) -> Iterator[Step]:
    """Columns such as step, frame or time split the rows into steps."""
    advice = "A model needs a column node or element, and stress columns such as S11."
    expected = Expected(
        lambda name: bool(component_of(name)) or squeezed(name) in _MEANINGS,
        advice,
        suffices=lambda names: any(map(component_of, names)),
    )
    table = read_table(path, expected, sheet=sheet, decimal=decimal)
    found: dict[str, int] = {}
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        if meaning := component_of(name) or _MEANINGS.get(squeezed(name)):
            claim(table, found, meaning, column)
        elif looks_like_stress(name, unit) and not _DERIVED.search(squeezed(name)):
            raise table.error(None, column, "it looks like a stress, but names no component")
    if not found.keys() & {*COMPONENTS}:
        raise MultiaxError(f"{table.label} has no stress. {advice}")
    if not found.keys() & {"node", "element"}:
        raise MultiaxError(f"{table.label} has no ids. {advice}")
    components = [name for name in COMPONENTS if name in found]
    common_unit(table, [found[name] for name in components])
    numeric = [name for name in (*components, *_NUMBERED, *"xyz") if name in found]
    columns: dict[str, Any] = dict(
        zip(numeric, table.numbers([found[n] for n in numeric]).T, strict=True)
    )
    columns |= {name: np.array(table.words(found[name])) for name in found if name not in numeric}

    keys = [columns[name].tolist() for name in _STEP_COLUMNS if name in columns]
    steps: dict[object, list[int]] = {}
    for row, *key in zip(range(len(columns[components[0]])), *keys, strict=True):
        steps.setdefault(tuple(key), []).append(row)
    _doubt_components(path, set(components))
    for rows in steps.values():
        points, stress = _step(path, {name: values[rows] for name, values in columns.items()})
        if len(set(zip(*(label.tolist() for label in points.labels.values()), strict=True))) < len(
            rows
        ):
            warn(
                f"{path} repeats ids, and each row is taken as a point. If they are steps, name "
                "their column 'step'"
            )
        yield points, stress


def read_abaqus_report(path: Path) -> Iterator[Step]:
    """A report holds a table for each region; frames appended to it are steps."""
    content = Text(path).content
    if not content.endswith("\n") and not content.rstrip(" ").endswith("\n\n"):
        raise MultiaxError(f"{path} is truncated: its last line is cut short")
    if not re.search(r"\n *\n *$", content[-200:]):
        warn(f"{path} lacks the empty line that closes a report. Is it truncated?")
    lines = content.split("\n")
    context: dict[str, str] = {}
    frames: dict[object, list[dict[str, Any]]] = {}
    for number, line in enumerate(lines):
        if match := re.match(r"\s*(ODB|Step|Frame|Loc \d+) ?: *(.*)", line):
            context[match[1]] = match[2]
        elif match := re.match(r"Field Output reported at .* for (?:region|part): *(.*)", line):
            context["region"] = match[1].strip()
        elif re.fullmatch(r"-{20,}\s*", line):
            frame = tuple(context.get(key) for key in ("ODB", "Step", "Frame"))
            frames.setdefault(frame, []).extend(_report_table(path, lines, number, context))
    if not any(frames.values()):
        raise MultiaxError(
            f"{path} has no stress: it needs a field report with columns such as S.S11"
        )
    for tables in filter(None, frames.values()):
        sizes = [len(next(iter(table.values()))) for table in tables]
        columns = {
            name: np.concatenate(
                [t.get(name, np.zeros(n)) for t, n in zip(tables, sizes, strict=True)]
            )
            for name in dict.fromkeys(name for table in tables for name in table)
        }
        yield _step(path, columns)


def _report_table(
    path: Path, lines: list[str], rule: int, context: dict[str, str]
) -> list[dict[str, Any]]:
    """The columns under the rule of dashes, once for each face."""
    upper, lower = (
        [(m.end(), m[0]) for m in re.finditer(r"\S+(?: \S+)*", lines[rule - i])] for i in (2, 1)
    )
    if not upper:
        upper, lower = lower, []
    below = {
        min(range(len(upper)), key=lambda i: abs(upper[i][0] - end)): text for end, text in lower
    }
    rows = []
    for number in range(rule + 1, len(lines)):
        if not (cells := lines[number].split()):
            break
        rows.append([np.nan if cell == "NoValue" else parse_number(cell, ".") for cell in cells])
        if len(cells) != len(upper) or None in rows[-1]:
            raise MultiaxError(f"{path}, line {number + 1}: expected {len(upper)} numbers")
    values = np.array(rows, float).reshape(-1, len(upper)).T

    ids: dict[str, Any] = {}
    faces: dict[str, dict[str, Any]] = {}
    for i, (_, name) in enumerate(upper):
        if component := component_of(name):
            faces.setdefault(below.get(i, "").lstrip("@"), {})[component] = values[i]
        elif (meaning := _MEANINGS.get(squeezed(name + below.get(i, "")))) in _NUMBERED:
            ids[str(meaning)] = values[i]
    if faces and not ids:
        raise MultiaxError(f"{path}, line {rule - 1}: the table has no node or element labels")
    tables = []
    for place, stress in faces.items():
        _doubt_components(path, set(stress))
        side = re.search(r"S(NEG|POS)", context.get(place, ""))
        face = side[0] if side else place * (len(faces) > 1)
        region = context.get("region", "")
        words = {"face": face, "material": region, "instance": region.partition(".")[0]}
        tables.append(
            ids | stress | {name: np.full(len(rows), word) for name, word in words.items()}
        )
    return tables


def _doubt_components(path: Path, given: set[str]) -> None:
    if given not in WHOLE_TENSORS:
        warn(
            f"{path} gives only the stress components {', '.join(sorted(given))}; the others are "
            "taken as 0"
        )


def _step(path: Path, columns: dict[str, Any]) -> Step:
    count = len(next(iter(columns.values())))
    labels = {}
    for name in (*_NUMBERED, "face", "instance"):
        if name in _NUMBERED and name in columns:
            if (columns[name] % 1 != 0).any() or (np.abs(columns[name]) > 2**53).any():
                raise MultiaxError(f"{path}: {name} ids must be whole numbers")
            labels[name] = columns[name].astype(np.int64)
        elif name in columns and len(np.unique(columns[name])) > 1:
            labels[name] = columns[name]
    if "node" in labels:
        location = "element node" if "element" in labels else "node"
    else:
        location = "integration point" if "integration point" in labels else "element"
    positions = None
    if "x" in columns and "y" in columns:
        positions = np.column_stack([columns.get(axis, np.zeros(count)) for axis in "xyz"])
    regions = {
        str(name): np.flatnonzero(columns[key] == name)
        for key in ("instance", "material")
        for name in np.unique(columns.get(key, []))
        if name
    }
    stress = np.column_stack([columns.get(name, np.zeros(count)) for name in COMPONENTS])
    return Points(location, labels, positions, regions=regions, local_axes="face" in labels), stress
