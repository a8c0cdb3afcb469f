from typing import Any, Self

import numpy as np

import multiax as mx

from .._shared import RM, Floats
from ._power_law import PowerLaw

_CONVENTIONAL_LIFE = 2e6


class Tikri(PowerLaw):
    """dD = [1 - (1 - D)^(β+1)]^α (Fu - FD) / (F - FC) [X / (1 - D)]^β dN

    X = F / √(M0 (1 - 0.55 F / (A Fu))) and α = 1 - a ⟨F - FC⟩ / (Fu - FD), with F the amplitude.
    Cycles at or below FC do nothing. This is as printed in the one source we have: the square root
    is doubtful, and the rate is unbounded just above FC.
    """

    name = "tikri"
    source = "Tikri, Wel-Doret and Dao"
    requires = (RM,)

    A = 1.0
    fu: float | None = None
    """By default the tensile strength."""
    fc: float | None = None
    """By default the reversed tension strength at 2e6 cycles."""
    fd: float | None = None
    """By default the endurance limit."""

    _m0_power = 0.5

    def fit(self, material: mx.Material) -> Self:
        law: Any = self.configure(
            fu=material.tensile_strength if self.fu is None else self.fu,
            fc=self._curve(material, "find fc")(_CONVENTIONAL_LIFE) if self.fc is None else self.fc,
            fd=self._endurance_limit(material) if self.fd is None else self.fd,
        )
        if not (law.A > 0 and law.fu > law.fd):
            raise mx.MultiaxError(f"{self} needs A > 0 and fu > fd, but has {law.parameters}")
        ready: Self = law._fit_exponents(material)
        return ready

    def rates(self, blocks: mx.Blocks, material: mx.Material) -> tuple[Floats, Floats]:
        law: Any = self  # no parameter is None after fit
        if blocks.mean.any():
            raise mx.NotApplicableError(f"{self} has no mean-stress effect: give blocks of mean 0")
        self._refuse_rupture(blocks.amplitude, material)
        x, harmful = self._level(blocks.amplitude, material)
        excess = harmful * (blocks.amplitude - law.fc) / (law.fu - law.fd)
        c = np.where(harmful, (law.beta + 1) * (x / np.sqrt(law.m0)) ** law.beta / excess, 0)
        return c, law.a * np.abs(excess)

    def _level(self, amplitude: Floats, material: mx.Material) -> tuple[Floats, Floats]:
        x = amplitude / np.sqrt(1 - 0.55 * amplitude / (self.A * (self.fu or np.inf)))
        # Round-off must not lift a cycle at FC over it, where the law jumps.
        return x, (amplitude > (self.fc or 0) * (1 + 1e-9)).astype(float)

    def _ceiling(self, material: mx.Material) -> float:
        return (self.fu or np.inf) * min(1, self.A / 0.55)
