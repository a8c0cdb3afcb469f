"""A material's strengths."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ._curves import SNCurve
from ._errors import MultiaxError
from ._numbers import finite, is_number, positive

FATIGUE_STRENGTHS = ("reversed_tension", "reversed_torsion", "repeated_tension", "repeated_torsion")
STRENGTHS = (*FATIGUE_STRENGTHS, "tensile_strength")


@dataclass(frozen=True)
class Material:
    """Strengths, in the unit of the stresses. Each fatigue strength is a number or an S-N curve.

    Reversed strengths are amplitudes at R = -1. Repeated ones are the *maximum* stress at R = 0.
    `extra` holds whatever else a plugin requires, and its entries read as attributes.
    """

    name: str = ""
    _: KW_ONLY
    reversed_tension: float | SNCurve | None = None
    reversed_torsion: float | SNCurve | None = None
    repeated_tension: float | SNCurve | None = None
    repeated_torsion: float | SNCurve | None = None
    tensile_strength: float | None = None
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise MultiaxError(f"a material's name must be text, not {self.name!r}")
        for name in STRENGTHS:
            value = getattr(self, name)
            if value is not None and not (isinstance(value, SNCurve) and name in FATIGUE_STRENGTHS):
                object.__setattr__(self, name, positive(value, f"{name} of {self}"))
        if not isinstance(self.extra, Mapping | None):
            raise MultiaxError(f"extra must map names to values, not be {self.extra!r}")
        extra = dict(self.extra or {})
        for name, value in extra.items():
            if not isinstance(name, str) or name in dir(self):
                raise MultiaxError(f"{name!r} cannot be a key of extra in {self}")
            if is_number(value):
                extra[name] = finite(value, f"{name} of {self}")
        object.__setattr__(self, "extra", extra)

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["extra"][name]
        except KeyError:
            raise AttributeError(f"the material has no {name!r}") from None

    def __str__(self) -> str:
        return f"material {self.name!r}" if self.name else "the material"


def check_material(material: object) -> Material:
    if not isinstance(material, Material):
        raise MultiaxError(f"material must be a multiax.Material, not {material!r}")
    return material
