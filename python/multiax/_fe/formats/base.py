"""A file that holds a mesh with fields on it, in steps."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ..._base.errors import MultiaxError, suggest
from ..._base.numbers import Bools, Floats, Ints
from ..._base.spelling import squeezed
from ..components import Components, Convention
from ..fields import FACE, Tensors, is_at_mid_surface, list_fields, stress_names
from ..layout import Naming, lay_out
from ..points import Points
from ..source import Choice, Source, warn_of_mid_surface
from ..steps import Step, Stored, UnsettledError, Values

_NODE_IDS = {"nodeid", "nodeids", "nodelabel", "globalnodeid", "globalnodeids", "pointid"}
_CELL_IDS = {"elementid", "elementids", "elementlabel", "globalelementid", "cellid"}
_IDS = {"id", "ids", "mednum", "nastrannid", "nastraneid"}
_MATERIALS = {"material", "materialid", "materialids", "frdmaterial", "ansysmat"}


@dataclass(frozen=True)
class State:
    step: Step
    mesh: Callable[[], Any]
    is_a_step: bool = True


class Format(Source):
    """The defaults suit a format that any program may write."""

    preferred: ClassVar[Sequence[str]] = ()  # endings of the solver's own stress fields, best first
    first_id: ClassVar[int] = 0
    local_axes = False

    def __init__(self, path: Path, choice: Choice) -> None:
        super().__init__(path, choice)
        self._components: Components | None = None
        self._layout: tuple[Points, Bools] | None = None
        self._faces: list[str] = []
        self._first = self  # of the model's files of this format, which judges the order for all

    @abstractmethod
    def states(self) -> list[State]: ...

    def component_names(self, field: Tensors) -> Sequence[str] | None:
        return None

    def convention(self, field: Tensors, width: int) -> Convention | None:
        return None

    def at_integration_points(self, field: str) -> bool:
        """Whether a field with several values in each cell has them elsewhere than at its nodes."""
        return False

    def node_ids(self, mesh: Any) -> Ints:
        named = [v for k, v in mesh.point_data.items() if _is_id(k, v, _NODE_IDS)]
        return as_ids(named[0] if named else np.arange(len(mesh.points)) + self.first_id)

    def element_ids(self, mesh: Any) -> Ints:
        named = [v for k, v in mesh.cell_data.items() if _is_id(k, v[0], _CELL_IDS)]
        if named:
            return as_ids(np.concatenate(named[0]))
        return as_ids(np.arange(sum(map(len, mesh.cells))) + self.first_id)

    def stored(self) -> list[Stored]:
        return [
            Stored(self.path, state.step, partial(self._read, state), state.is_a_step)
            for state in self.states()
        ]

    def agree_with(self, sources: Sequence[Source]) -> None:
        self._first = next(source for source in sources if isinstance(source, type(self)))

    def conclude(self) -> None:
        if self._components:
            self._components.conclude()
        if self.seen.chosen and is_at_mid_surface(self.seen.chosen):
            warn_of_mid_surface(f"{self.path}, field {self.seen.chosen!r},")

    def lack_of_stress(self) -> MultiaxError:
        wanted, present = self.choice.field, self.seen.fields
        if self.seen.chosen:
            return super().lack_of_stress()
        if wanted:
            return MultiaxError(f"{self.path} has no field {wanted!r}. {suggest(wanted, present)}")
        if not present:
            return MultiaxError(f"{self.path} has no stress")
        return UnsettledError(
            f"{self.path} has no stress; name it with field= if it is one of {', '.join(present)}"
        )

    def _read(self, state: State) -> Values | None:
        mesh = state.mesh()
        fields = list_fields(mesh)
        self.seen.fields |= dict.fromkeys(field.name for field in fields)
        if not (chosen := self._choose(fields)):
            return None
        faces = {
            field.name[len(chosen.name) + 1 :]: self._stress_of(field, mesh)
            for field in fields
            if field.on_nodes == chosen.on_nodes
            and (field.name == chosen.name or field.name.startswith(chosen.name + FACE))
        }
        if self._layout is None:
            self._faces = sorted(faces, key=bool)
            ordered = {name: faces[name] for name in self._faces}
            self._layout = lay_out(chosen, ordered, mesh, self._naming(chosen, mesh))
        points, kept = self._layout
        if faces.keys() != {*self._faces} or sum(map(len, faces.values())) != len(kept):
            raise MultiaxError(f"{self.path} is not on the same points in all steps ({state.step})")
        return points, np.concatenate([faces[name] for name in self._faces])[kept]

    def _choose(self, fields: list[Tensors]) -> Tensors | None:
        """The first step that has stress settles the field and its location for all."""
        location, name = self.choice.location, self.seen.chosen or self.choice.field
        fields = [f for f in fields if location in (None, "node" if f.on_nodes else "element")]
        names = [name] if name is not None else stress_names(fields, self.preferred)
        if len(names) > 1:
            raise UnsettledError(
                f"{self.path} has several stress fields; choose with field= from {', '.join(names)}"
            )
        chosen = next((field for field in fields if field.name in names), None)
        if chosen:
            self.seen.chosen = chosen.name
            self.choice = replace(self.choice, location="node" if chosen.on_nodes else "element")
        return chosen

    def _stress_of(self, field: Tensors, mesh: Any) -> Floats:
        values = np.concatenate([block.reshape(-1, block.shape[2]) for block in field.blocks(mesh)])
        what = f"{self.path}, field {field.name!r}"
        components = self._first._components = self._first._components or Components(
            self.choice.order
        )
        names = field.components or self.component_names(field) or []
        stress = components.in_our_order(
            what, values, names, self.convention(field, values.shape[1])
        )
        self.seen.order = components.description
        return stress

    def _naming(self, field: Tensors, mesh: Any) -> Naming:
        materials = [v for k, v in mesh.cell_data.items() if squeezed(k) in _MATERIALS]
        numbers = np.concatenate(materials[0]).ravel() if materials else np.zeros(0)
        return Naming(
            self.node_ids(mesh),
            self.element_ids(mesh),
            {f"material_{n}": np.flatnonzero(numbers == n) for n in np.unique(numbers)},
            self.at_integration_points(field.name),
            self.local_axes,
        )


def _is_id(name: str, values: Any, known: set[str]) -> bool:
    return squeezed(name) in known | _IDS and np.size(values) == len(values)


def as_ids(values: Any) -> Ints:
    return np.asarray(values).astype(np.int64).ravel()
