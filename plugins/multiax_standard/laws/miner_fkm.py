import numpy as np

import multiax as mx

from .._shared import F


class MinerFkm(mx.DamageLaw):
    """A crack comes when Σ n / N reaches 2 / A^(1/4), kept within 0.3 to 1.

    A = Σ n / Σ n (S / Smax)^k is large for a spectrum of many small cycles.
    """

    name = "miner_fkm"
    source = "the FKM guideline of 2012, as pyLife implements it"
    requires = (F,)

    def accumulate(self, blocks: mx.Blocks, material: mx.Material) -> float:
        curve = material.reversed_tension
        if not isinstance(curve, mx.Basquin):
            raise mx.NotApplicableError(f"{self} needs the slope of a Basquin curve for {F}")
        if not (damage := np.sum(blocks.count / blocks.life)):
            return np.inf
        fullness = np.sum(blocks.count * (blocks.amplitude / blocks.amplitude.max()) ** curve.slope)
        return float(np.clip(2 * (fullness / blocks.count.sum()) ** 0.25, 0.3, 1) / damage)
