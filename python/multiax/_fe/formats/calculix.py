"""What the results in a CalculiX file are."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import MultiaxError, warn
from ..._base.numbers import Ints
from ..fields import Tensors
from ..mesh import Mesh
from ..source import Choice, warn_of_mid_surface
from ..steps import Step
from .base import Format, State
from .frd import Frd, Results

_TRANSIENT, _MODAL, _BUCKLING = 1, 2, 4
_IMAGINARY_NAMES = {"STRESS": "STRESSI", "ZZSTR": "ZZSTRI"}
_ROUND_OFF = 1e-7


class Calculix(Format):
    preferred = ("STRESS",)

    def __init__(self, path: Path, choice: Choice) -> None:
        super().__init__(path, choice)
        self._file, self._name = Frd(path), choice.field or "STRESS"
        self._names: dict[str, list[str]] = {}
        # With OUTPUT=2D, beams and shells are not expanded into solids.
        self._on_beams, self._on_sheets = self._nodes_of("line"), self._nodes_of("triangle", "quad")
        self._is_bent = self._leaves_plane(self._file.points, 2)

    def states(self) -> list[State]:
        states, previous = [], Step()
        for results in self._file.results:
            previous = step = _step_of(results, previous)
            read = partial(self._mesh, results)
            if step.analysis == "harmonic" and _IMAGINARY_NAMES.get(self._name) in results.blocks:
                imaginary = partial(read, _IMAGINARY_NAMES[self._name])
                states.append(State(replace(step, part="real"), read))
                states.append(State(replace(step, part="imaginary"), imaginary, is_a_step=False))
            else:
                states.append(State(step, read))
        return states

    def component_names(self, field: Tensors) -> Sequence[str] | None:
        return self._names[field.name]

    def node_ids(self, mesh: Any) -> Ints:
        return self._file.ids

    def conclude(self) -> None:
        super().conclude()
        if self._is_bent:
            warn_of_mid_surface(self.path, "Solve it with OUTPUT=3D")
        if len(self._on_beams):
            fate = "are read as stress" if self.choice.field else "are left out"
            warn(f"{self._about_beams()}; their {len(self._on_beams)} nodes {fate}")

    def lack_of_stress(self) -> MultiaxError:
        if self.seen.chosen and len(self._on_beams):
            return MultiaxError(
                f"{self._about_beams()}. Solve it with OUTPUT=3D, or for trusses confirm "
                "field='STRESS'"
            )
        return super().lack_of_stress()

    def _about_beams(self) -> str:
        return (
            f"{self.path} gives beams or springs as lines, which hold section forces or a "
            "mean, not the stress"
        )

    def _nodes_of(self, *kinds: str) -> Ints:
        rows = [block.data.ravel() for block in self._file.cells if block.type.startswith(kinds)]
        return np.unique(np.concatenate([np.zeros(0, np.int64), *rows]))

    def _mesh(self, results: Results, stored_as: str | None = None) -> Mesh:
        file, blocks = self._file, results.blocks
        self.seen.fields |= {n: None for n, block in blocks.items() if len(block.components) > 1}
        arrays = {}
        if block := blocks.get(stored_as or self._name):
            values = arrays[self._name] = file.values(block)
            self._names[self._name] = block.components
            if not self.choice.field:
                values[self._on_beams] = np.nan
            if len(self._on_sheets) and values.shape[1] == 6:
                moved = (
                    file.values(blocks["DISP"]) if "DISP" in blocks else np.zeros((len(values), 3))
                )
                self._is_bent |= self._leaves_plane(values, 4) or self._leaves_plane(moved, 2)
        return Mesh(
            file.points, file.cells, arrays, {"material": file.materials} if file.cells else {}
        )

    def _leaves_plane(self, values: Any, first_across: int) -> bool:
        """Plane and axisymmetric elements look like shells, but have nothing across their plane."""
        sizes = np.fmax.reduce(np.abs(values[self._on_sheets]), initial=0)
        return bool(sizes[first_across:].max(initial=0) > _ROUND_OFF * sizes.max())


def _step_of(results: Results, previous: Step) -> Step:
    count = (previous.increment or 0) + 1 if previous.step == results.step else 1
    if results.kind == _BUCKLING:  # the state before it buckles comes first, as mode 0
        return Step("buckling", results.step, count - (previous.step != results.step))
    if results.kind == _MODAL or results.mode is not None:
        return Step("modal", results.step, results.mode or count, frequency=results.value)
    # Steady-state dynamics passes for a transient, but has imaginary parts or phases.
    if {"STRESSI", "ZZSTRI", "DISPI", "PSTRESS", "PDISP"} & results.blocks.keys():
        return Step("harmonic", results.step, count, frequency=results.value)
    analysis: Any = "transient" if results.kind == _TRANSIENT else "static"
    return Step(analysis, results.step, results.increment, results.value, results.frequency)
