"""Fatigue tests, to judge criteria by."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._base.numbers import Floats
from .._loads.harmonic import Wave, harmonic
from .._loads.load_kind import load_kind
from .._loads.programme import Programme
from .._loads.stress import COMPONENTS
from .material import Material
from .sn_fit import Points
from .tested_curves import TestedCurves

LOAD_KINDS = (
    "in phase",
    "out of phase",
    "different frequencies",
    "mean stress",
    "fixed directions",
    "moving directions",
)
MEANS = ("no mean", "tensile mean", "compressive mean", "shear mean")

_SLIGHT_MEAN = 0.05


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
    """The observed life. Under a history it is in passes."""
    curves: Material | None = None
    """The same material with S-N curves, if they are known."""
    observed_normal: Floats | None = None
    source: str = ""
    published: Mapping[str, float] = field(default_factory=dict)
    """The table's `published_*` columns, by the rest of their names."""
    programme: Programme | None = None
    """The history or the block spectrum of a test under a variable amplitude."""
    run_out: bool = False
    """It was stopped at `cycles`, with no crack."""
    unread: str = ""
    """Why it cannot be judged, if the table tells of a load that could not be read."""
    tested_curves: TestedCurves | None = field(default=None, repr=False)
    """The S-N points behind `curves`, if they were fitted."""

    @cached_property
    def load(self) -> Floats:
        """(steps, 6). Of a spectrum, each block once."""
        if self.programme:
            return self.programme.joined
        return harmonic(**self.waves)  # type: ignore[arg-type]

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """One of the first three `LOAD_KINDS`, perhaps "mean stress", and one of the last two."""
        kind = load_kind(self.load)
        loads = self.programme.loads if self.programme else ()
        is_in_phase = all(load_kind(load).in_phase for load in loads) if loads else kind.in_phase
        if len({wave.frequency for wave in self.waves.values() if wave.amplitude}) > 1:
            timing = "different frequencies"
        else:
            timing = "in phase" if is_in_phase else "out of phase"
        means = ["mean stress"] * (mean_of(self) != MEANS[0])
        return (
            timing,
            *means,
            "fixed directions" if kind.fixed_directions else "moving directions",
        )


def is_periodic(test: FatigueTest) -> bool:
    """Whether its waves are all of its load."""
    return not (test.programme or test.unread)


def _plain_strength(waves: Mapping[str, Wave]) -> tuple[str, float] | None:
    """The strength that such a load measures, if any, and the stress in its terms."""
    loaded = [(name, wave) for name, wave in waves.items() if wave.amplitude or wave.mean]
    if len(loaded) != 1:
        return None
    ((name, wave),) = loaded
    kind, mean = ("tension", wave.mean) if name[0] == name[1] else ("torsion", abs(wave.mean))
    if mean and abs(mean - abs(wave.amplitude)) > 0.01 * abs(wave.amplitude):
        return None
    return f"{'repeated' if mean else 'reversed'}_{kind}", abs(wave.amplitude) + mean


def is_calibration_load(test: FatigueTest) -> bool:
    """Whether it is the kind of test that gave one of its material's measured strengths."""
    if test.programme or not (plain := _plain_strength(test.waves)):
        return False
    return getattr(test.material, plain[0]) is not None and plain[0] not in test.material.estimated


def plain_points(tests: Iterable[FatigueTest]) -> dict[str, Points]:
    """The S-N points among the tests, for each strength that has cracks on two levels."""
    found: dict[str, list[tuple[float, float, bool]]] = {}
    for test in tests:
        if is_periodic(test) and test.cycles and (plain := _plain_strength(test.waves)):
            found.setdefault(plain[0], []).append((test.cycles, plain[1], test.run_out))
    return {
        name: Points(*map(np.array, zip(*rows, strict=True)))
        for name, rows in found.items()
        if len({stress for _, stress, run_out in rows if not run_out}) > 1
    }


def mean_of(test: FatigueTest) -> str:
    """One of `MEANS`. Of a history, the mean over time counts from a twentieth of the peak on."""
    if test.programme:
        means, least = test.load.mean(axis=0), _SLIGHT_MEAN * np.abs(test.load).max()
    else:
        means = np.array([test.waves[c].mean if c in test.waves else 0 for c in COMPONENTS])
        least = 1e-9 * np.abs(means).max()
    if abs(normal := means[:3].sum()) > least:
        return MEANS[1 if normal > 0 else 2]
    return MEANS[3 if np.abs(means).max() > least else 0]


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
