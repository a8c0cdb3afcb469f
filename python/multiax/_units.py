"""Notices stresses and strengths that seem to be in different units."""

import numpy as np

from ._errors import warn
from ._material import Material
from ._stress import Field

# The nearest slips are psi for MPa, a factor of 145, and kPa for MPa.
_TOO_HIGH, _TOO_LOW = 30, 1e-4


def doubt_units(field: Field, material: Material) -> None:
    strengths = list(material._sizes().values())
    if not strengths or not field.largest:
        return
    if not _TOO_LOW * np.min(strengths) < field.largest < _TOO_HIGH * np.max(strengths):
        warn(
            f"Stresses reach {field.largest:.3g} but the strengths of {material} are about "
            f"{np.median(strengths):.3g}. Are they in different units?"
        )
