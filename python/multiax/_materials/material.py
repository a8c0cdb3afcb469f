"""A material's strengths."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from numpy.typing import ArrayLike

from .._base.errors import MultiaxError, warn
from .._base.numbers import finite, is_number, positive
from .adjustment import Adjustment
from .curves import SNCurve
from .derived_curve import derive, rises
from .estimate import estimated_fields
from .provenance import Provenance

FATIGUE_STRENGTHS = ("reversed_tension", "reversed_torsion", "repeated_tension", "repeated_torsion")
STRENGTHS = (*FATIGUE_STRENGTHS, "tensile_strength")


def _repeated_tension(f: Any, rm: Any) -> Any:
    return 4 * f * rm / (f + 2 * rm)


def _repeated_torsion(t: Any, f: Any, s0: Any) -> Any:
    return 4 * t / (1 + 2 * f / s0)


_ESTIMATES: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "repeated_tension": (_repeated_tension, ("reversed_tension", "tensile_strength")),
    "repeated_torsion": (
        _repeated_torsion,
        ("reversed_torsion", "reversed_tension", "repeated_tension"),
    ),
}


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
    estimated: tuple[str, ...] = ()
    """The strengths that are estimates, which results repeat."""
    provenance: Provenance = field(default=Provenance(), repr=False)
    """How the strengths came about. Results repeat its `notes`, as their `basis`."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise MultiaxError(f"a material's name must be text, not {self.name!r}")
        for name in STRENGTHS:
            value = getattr(self, name)
            if value is not None and not (isinstance(value, SNCurve) and name in FATIGUE_STRENGTHS):
                object.__setattr__(self, name, positive(value, f"{name} of {self}"))
        if (sizes := typical_strengths(self)) and max(sizes.values()) > 50 * min(sizes.values()):
            listed = ", ".join(f"{name} {size:.3g}" for name, size in sizes.items())
            warn(f"The strengths of {self} seem to be in different units: {listed}")
        if not isinstance(self.extra, Mapping | None):
            raise MultiaxError(f"extra must map names to values, not be {self.extra!r}")
        extra = dict(self.extra or {})
        for name, value in extra.items():
            if not isinstance(name, str) or name in dir(self):
                raise MultiaxError(f"{name!r} cannot be a key of extra in {self}")
            if is_number(value):
                extra[name] = finite(value, f"{name} of {self}")
        object.__setattr__(self, "extra", extra)

    @classmethod
    def from_tensile_strength(
        cls,
        tensile_strength: float,
        group: str = "steel",
        *,
        name: str = "",
        yield_strength: float | None = None,
        diameter: float | None = None,
        size_effect: tuple[float, float] | None = None,
    ) -> "Material":
        """Four S-N curves at 97.5 % survival, estimated from a standard's minimum Rm in MPa.

        `diameter`, in mm, lowers Rm and the yield strength first. `size_effect` gives the two
        constants of that, ad and dN, for the groups that lack them.
        """
        fields = estimated_fields(tensile_strength, group, yield_strength, diameter, size_effect)
        return cls(name or f"{fields['provenance'].group} of {tensile_strength:g} MPa", **fields)

    def adjusted(
        self,
        *,
        roughness: float | None = None,
        temperature: float | None = None,
        treatment: float | None = None,
        gradient: float | None = None,
        notch_factor: float | None = None,
        survival: float | None = None,
        strength_scatter: float | None = None,
        life_scatter: float | None = None,
        slope_after_knee: float | str | None = None,
        group: str | None = None,
    ) -> "Material":
        """A copy with the fatigue strengths of a part, in place of a polished specimen's.

        `roughness` is Rz in µm, `temperature` in °C, `treatment` the factor KV, and `gradient` the
        relative stress gradient in 1/mm. They need Rm in MPa and a `group`, `treatment` apart.
        `notch_factor` is the Kf that softens roughness; 1 is on the safe side.
        `survival` is a probability. The scatters are ratios of 90 % to 10 % quantiles.
        `slope_after_knee` is a number, "haibach" for 2k - 1, or "elementary" for k.
        """
        given = {n: v for n in FATIGUE_STRENGTHS if (v := getattr(self, n)) is not None}
        part = Adjustment(str(self), given, self.tensile_strength, self.provenance, group)
        part.influences(roughness, temperature, treatment, gradient, notch_factor)
        part.survival(survival, strength_scatter, life_scatter)
        part.second_slope(slope_after_knee)
        return replace(self, **part.strengths, provenance=part.provenance)

    def support_factor(self, gradient: ArrayLike) -> Any:
        """Stieler's n for normal stress, from the relative stress gradient in 1/mm."""
        part = Adjustment(str(self), {}, self.tensile_strength, self.provenance, None)
        return part.support(gradient)[0]

    def with_estimates(self) -> "Material":
        """A copy with missing repeated strengths estimated, where the other strengths allow.

        s0 = 4 f Rm / (f + 2 Rm), and t0 = 4 t / (1 + 2 f / s0). An estimate from S-N curves
        that would rise with N is not made.
        """
        material = self
        for name, (formula, needs) in _ESTIMATES.items():
            sources = [getattr(material, need) for need in needs]
            if getattr(material, name) is None and None not in sources:
                changes: dict[str, Any] = {name: derive(formula, *sources)}
                if not rises(changes[name]):
                    material = replace(material, **changes, estimated=(*material.estimated, name))
        return material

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


def estimated_among(material: Material, names: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in material.estimated if name in names)


def typical_strengths(material: Material) -> dict[str, float]:
    """Each strength as one number."""
    given = {name: value for name in STRENGTHS if (value := getattr(material, name)) is not None}
    return {name: s(1e6) if isinstance(s, SNCurve) else s for name, s in given.items()}
