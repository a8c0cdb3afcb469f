import numpy as np

import multiax as mx

from .._shared import RESTATED, Floats


class MansonHalford(mx.NonlinearLaw):
    """The damage curves D = (n / N)^q, with q = (N / N1)^0.4 and N1 the shortest life.

    With y = ln D and κ = 1 / q, exp(κy) is n / N. A cycle adds 1 / N to that, so c = q / N.
    """

    name = "manson_halford"
    source = "Manson and Halford 1981"
    doubts = (RESTATED,)

    exponent = 0.4

    def rates(self, blocks: mx.Blocks, material: mx.Material) -> tuple[Floats, Floats]:
        life = np.maximum(blocks.life, 1)
        harmful = life < np.inf
        q = (life / life.min()) ** self.exponent
        return np.where(harmful, q / life, 0), np.where(harmful, 1 / q, 0)
