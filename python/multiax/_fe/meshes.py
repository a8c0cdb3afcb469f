"""Finds the stress on a mesh, and lays it out as points."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest, warn
from .._base.numbers import Floats, Ints
from .._io.columns import WHOLE_TENSORS, component_of
from .._io.spelling import squeezed
from .._loads.stress import COMPONENTS, Field
from .formats.base import Format
from .model import Points

_STRESS_NAME = re.compile(r"stress|sigma|cauchy|sigm|sief|^s$|^sig$")
_INDEXED = re.compile(r"(.*?)[\W_]*([xyzXYZ]{1,2}|[0-3]{2})")
_TOP = "@top"  # marks the second face of a shell


@dataclass(frozen=True)
class Choice:
    field: str | None
    location: str | None
    order: Sequence[str] | None


@dataclass(frozen=True)
class _Tensors:
    """A field: an array over nodes, or one for each block of cells (None if it lacks the field)."""

    name: str
    on_nodes: bool
    arrays: list[Any]
    components: Sequence[str] | None = None


def read_mesh_steps(source: Format, choice: Choice) -> Iterator[tuple[Points, Floats]]:
    points, without, modes = None, [], []
    listed: dict[str, None] = {}
    for step, mesh in enumerate(source.meshes(), 1):
        fields = _list_fields(mesh)
        listed |= dict.fromkeys(field.name for field in fields)
        if not (chosen := _choose(fields, source, choice)):
            without.append(step)
            continue
        if source.is_mode_shape(mesh):
            modes.append(step)
        choice = replace(choice, field=chosen.name)  # every step must give the same field
        faces = [
            f
            for f in fields
            if f.on_nodes == chosen.on_nodes and f.name in (chosen.name, chosen.name + _TOP)
        ]
        stresses = [_stress_of(face, source, mesh, choice) for face in faces]
        if points is None:
            points, kept = _lay_out(chosen, stresses, source, mesh)
        elif sum(map(len, stresses)) != len(kept):
            raise MultiaxError(f"{source.path}: step {step} is not on the same points as the first")
        yield points, np.concatenate(stresses)[kept]
    if points is None:
        wanted = (
            f"no field {choice.field!r}. {suggest(choice.field, listed)}"
            if choice.field
            else "no stress"
        )
        others = (
            f"; name it with field= if it is one of {', '.join(listed)}"
            if listed and not choice.field
            else ""
        )
        raise MultiaxError(f"{source.path} has {wanted}{others}")
    if modes:
        warn(f"steps {modes} of {source.path} are mode shapes, whose stress has an arbitrary scale")
    if without:
        warn(f"{source.path} has no stress in steps {without}, which are left out")


def _list_fields(mesh: Any) -> list[_Tensors]:
    fields = []
    for on_nodes, data in (
        (True, {k: [v] for k, v in mesh.point_data.items()}),
        (False, mesh.cell_data),
    ):
        scalars: dict[str, dict[str, list[Any]]] = {}
        for name, arrays in data.items():
            sample = next(array for array in arrays if array is not None)
            if sample.size > len(sample):
                fields.append(_Tensors(name, on_nodes, list(arrays)))
            elif component_of(name) or component_of(re.sub(r"\d", "1", name)):
                scalars.setdefault("stress", {})[name] = arrays
            elif match := _INDEXED.fullmatch(name):
                scalars.setdefault(match[1], {})[name] = arrays
        for name, parts in scalars.items():  # stress_xx, tau_xy and so on
            if len(parts) >= 3:
                blocks = [np.column_stack(block) for block in zip(*parts.values(), strict=True)]
                fields.append(_Tensors(name, on_nodes, blocks, list(parts)))
    return fields


def _choose(fields: list[_Tensors], source: Format, choice: Choice) -> _Tensors | None:
    """Fields on nodes come first in the list, and so win."""
    fields = [f for f in fields if choice.location in (None, "node" if f.on_nodes else "element")]
    if choice.field is not None:
        return next((field for field in fields if field.name == choice.field), None)
    for ending in source.preferred:
        found = [
            f for f in fields if f.name == ending or (len(ending) > 6 and f.name.endswith(ending))
        ]
        if found:
            break
    else:
        found = [
            field
            for field in fields
            if _STRESS_NAME.search(squeezed(field.name)) and "principal" not in field.name.lower()
        ]
    if len(names := sorted({field.name for field in found})) > 1:
        raise MultiaxError(
            f"{source.path} has several stress fields; choose with field= from {', '.join(names)}"
        )
    return found[0] if found else None


def _blocks(field: _Tensors, mesh: Any) -> list[Floats]:
    """Each as (rows, places in a row, components)."""
    sample = next(array for array in field.arrays if array is not None)
    width = 9 if sample.shape[1:] == (3, 3) else sample.shape[-1]
    if (layout := mesh.field_data.get(f"ansys:layout:{field.name}")) is not None:
        width = int(layout[1])
    sizes = [len(mesh.points)] if field.on_nodes else [len(block) for block in mesh.cells]
    return [
        np.full((size, 1, width), np.nan) if array is None else np.reshape(array, (size, -1, width))
        for size, array in zip(sizes, field.arrays, strict=True)
    ]


def _components_named(names: Sequence[str]) -> list[str | None]:
    indices = [match[2] if (match := _INDEXED.fullmatch(name)) else "?" for name in names]
    if "00" in indices:  # counted from 0
        indices = [index.translate(str.maketrans("0123", "123?")) for index in indices]
    return [component_of("s" + index) for index in indices]


def _stress_of(field: _Tensors, source: Format, mesh: Any, choice: Choice) -> Floats:
    """(places, 6), in our order."""
    values = np.concatenate([block.reshape(-1, block.shape[2]) for block in _blocks(field, mesh)])
    width, what = values.shape[1], f"{source.path}, field {field.name!r}"
    names = field.components or source.component_names(field.name, mesh) or []
    named = _components_named(names)
    if width == 9 and choice.order is None:
        if names and None not in named:  # separate arrays come in any order
            pairs = [_INDEXED.sub(r"\2", name).lower() for name in names]
            values = values[:, np.argsort([pair * (3 - len(pair)) for pair in pairs])]
        known = ~np.isnan(values).any(axis=1)
        stress = np.full((len(values), 6), np.nan)
        if (
            known.any()
        ):  # as steps of one point, so that symmetry is judged against the largest stress
            stress[known] = next(
                Field(values[known].reshape(-1, 3, 3), what, "row").chunks(1)
            ).stress[0]
        return stress

    understood = len(set(named) - {None}) == width
    if understood and choice.order is None and set(named) not in WHOLE_TENSORS:
        raise MultiaxError(
            f"{what} has only the components {', '.join(names)}. "
            "If the others are 0, confirm these with order="
        )
    if understood and choice.order not in (None, named):
        raise MultiaxError(
            f"{what} names its components {', '.join(names)}, which is not the stated order"
        )
    order: Any = (
        named
        if understood
        else choice.order or (None if names else source.convention(field.name, width))
    )
    if order is None:
        raise MultiaxError(
            f"{what}: nothing tells the order of its {width} components. "
            "State it, as in order='xx,yy,zz,xy,yz,xz'"
        )
    if len(order) != width:
        raise MultiaxError(f"{what} has {width} components, but order names {len(order)}")
    stress = np.zeros((len(values), 6))
    stress[:, [COMPONENTS.index(name) for name in order]] = values
    return stress


def _lay_out(
    field: _Tensors, stresses: list[Floats], source: Format, mesh: Any
) -> tuple[Points, Any]:
    """The points, and which places of the faces' stresses they are."""
    coordinates = np.pad(np.asarray(mesh.points, float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    if field.on_nodes:
        location, nodes, cells = "node", np.arange(len(coordinates)), None
        rows, positions, real = nodes, coordinates, np.ones(len(nodes), bool)
        labels = {"node": source.node_ids(mesh)}
    else:
        location, cells, places, nodes = _places_in_cells(field, source, mesh)
        labels = {"element": source.element_ids(mesh)[cells]}
        if location == "element node":
            rows, positions, real = nodes, coordinates[nodes], nodes >= 0
            labels = {"node": source.node_ids(mesh)[nodes], **labels}
        else:
            centres = np.concatenate([coordinates[block.data].mean(axis=1) for block in mesh.cells])
            rows, positions, real = cells, centres[cells], np.ones(len(cells), bool)
            labels |= {"integration point": places + 1} if location != "element" else {}

    # Only shells have a top face, so a solid's lack of one is no missing stress.
    kept = np.concatenate([real, *(real & ~np.isnan(top).all(axis=1) for top in stresses[1:])])
    index = np.flatnonzero(kept) % len(real)
    labels = {name: values[index] for name, values in labels.items()}
    if len(stresses) > 1:
        on_top = np.flatnonzero(kept) >= len(real)
        labels["face"] = np.where(
            on_top, "top", np.where(np.isin(index, index[on_top]), "bottom", "")
        )
    regions = _regions(source, mesh, nodes[index], None if cells is None else cells[index])
    geometry = source.library.Mesh(coordinates, [(block.type, block.data) for block in mesh.cells])
    return Points(
        location, labels, positions[index], geometry, rows[index], regions, source.local_axes
    ), kept


def _places_in_cells(field: _Tensors, source: Format, mesh: Any) -> tuple[str, Ints, Ints, Ints]:
    """The kind of place, and for each its cell, its number in the cell and its node or -1."""
    cells, places, nodes, first = [], [], [], 0
    blocks = _blocks(field, mesh)
    for block, values in zip(mesh.cells, blocks, strict=True):
        count, per_cell, _ = values.shape
        cells.append(np.repeat(first + np.arange(count), per_cell))
        places.append(np.tile(np.arange(per_cell), count))
        padded = np.pad(block.data.astype(np.int64), ((0, 0), (0, per_cell)), constant_values=-1)
        nodes.append(padded[:, :per_cell].ravel())
        first += count
    location = "integration point" if source.at_integration_points(field.name) else "element node"
    if all(values.shape[1] == 1 for values in blocks):
        location = "element"
    all_nodes = (
        np.concatenate(nodes) if location == "element node" else np.full(sum(map(len, cells)), -1)
    )
    return location, np.concatenate(cells), np.concatenate(places), all_nodes


def _regions(source: Format, mesh: Any, nodes: Ints, cells: Ints | None) -> dict[str, Ints]:
    of_cells = source.cell_regions(mesh) | {
        r.name: r.entries for r in mesh.regions if r.kind == "cell"
    }
    inside = {r.name: np.isin(nodes, r.entries) for r in mesh.regions if r.kind == "point"}
    starts = np.cumsum([0, *map(len, mesh.cells)])
    for name, members in of_cells.items():
        if cells is not None:
            inside[name] = np.isin(cells, members)
            continue
        used = [
            block.data[np.isin(start + np.arange(len(block)), members)].ravel()
            for start, block in zip(starts, mesh.cells, strict=False)
        ]
        inside[name] = np.isin(nodes, np.concatenate(used))
    return {name: np.flatnonzero(mask) for name, mask in inside.items() if mask.any()}
