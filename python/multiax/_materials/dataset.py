"""Fatigue tests, to judge criteria by."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .._base.numbers import Floats
from .._loads.harmonic import Wave, harmonic
from .._loads.load_kind import load_kind
from .material import Material

LOAD_KINDS = (
    "in phase",
    "out of phase",
    "different frequencies",
    "mean stress",
    "fixed directions",
    "moving directions",
)


@dataclass(frozen=True, eq=False)
class FatigueTest:
    name: str
    material: Material
    """Its strengths at the life of this test."""
    waves: Mapping[str, Wave]
    """The arguments of `harmonic`."""
    at_fatigue_limit: bool = True
    """Whether a perfect criterion would give a usage of 1."""
    cycles: float | None = None
    curves: Material | None = None
    """The same material with S-N curves, if they are known."""
    observed_normal: Floats | None = None
    source: str = ""
    published: Mapping[str, float] = field(default_factory=dict)
    """The table's `published_*` columns, by the rest of their names."""

    @cached_property
    def load(self) -> Floats:
        """(steps, 6)"""
        return harmonic(**self.waves)  # type: ignore[arg-type]

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """One of the first three `LOAD_KINDS`, perhaps "mean stress", and one of the last two."""
        kind = load_kind(self.load)
        if len({wave.frequency for wave in self.waves.values() if wave.amplitude}) > 1:
            timing = "different frequencies"
        else:
            timing = "in phase" if kind.in_phase else "out of phase"
        means = ["mean stress"] * any(wave.mean for wave in self.waves.values())
        return (
            timing,
            *means,
            "fixed directions" if kind.fixed_directions else "moving directions",
        )


def is_calibration_load(test: FatigueTest) -> bool:
    """Whether it is the kind of test that gave one of its material's measured strengths."""
    loaded = [(name, wave) for name, wave in test.waves.items() if wave.amplitude or wave.mean]
    if len(loaded) != 1:
        return False
    ((name, wave),) = loaded
    kind, mean = ("tension", wave.mean) if name[0] == name[1] else ("torsion", abs(wave.mean))
    if mean and abs(mean - abs(wave.amplitude)) > 0.01 * abs(wave.amplitude):
        return False
    strength = f"{'repeated' if mean else 'reversed'}_{kind}"
    return getattr(test.material, strength) is not None and strength not in test.material.estimated


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    tests: tuple[FatigueTest, ...]
    credit: str = ""
    tables: tuple[str, ...] = ()
    """The bundled tables that its tests come from."""

    def __len__(self) -> int:
        return len(self.tests)

    def __repr__(self) -> str:
        return f"<Dataset {self.name!r}: {len(self)} tests>"

    @property
    def is_pool(self) -> bool:
        """Whether it joins several bundled tables."""
        return len(self.tables) > 1

    @property
    def materials(self) -> dict[str, Material]:
        """By name, with the strengths of each one's first test."""
        materials: dict[str, Material] = {}
        for test in self.tests:
            materials.setdefault(test.material.name, test.material)
        return materials
