"""Notices stresses and strengths that seem to be in different units."""

import numpy as np

from .._base.errors import warn
from .._loads.history import History
from .._loads.stress import Field
from .._materials.material import FATIGUE_STRENGTHS, Material, typical_strengths

# Stress over strength. The nearest slips are psi for MPa, a factor of 145, and GPa for MPa.
_TOO_HIGH, _TOO_LOW = 30, 3e-3
_IN_MPA = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1, "GPa": 1e3, "psi": 6.895e-3, "ksi": 6.895, "hbar": 10}
_WEAKEST, _STRONGEST = 3, 1400  # of any metal's lowest fatigue strength, in MPa


def doubt_units(stress: object, field: Field, material: Material) -> None:
    sizes = typical_strengths(material)
    if not sizes or not field.largest:
        return
    strengths = list(sizes.values())
    fatigue = [size for name, size in sizes.items() if name in FATIGUE_STRENGTHS]
    unit = stress.unit if isinstance(stress, History) else None
    if not _TOO_LOW * min(strengths) < field.largest < _TOO_HIGH * max(strengths):
        clue = f"reach {field.largest:.3g}"
    elif unit in _IN_MPA and fatigue and not _WEAKEST < min(fatigue) * _IN_MPA[unit] < _STRONGEST:
        clue = f"are in {unit}"
    else:
        return
    warn(
        f"Stresses {clue} but the strengths of {material} are about "
        f"{np.median(strengths):.3g}. Are they in different units?"
    )
