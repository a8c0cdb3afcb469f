import numpy as np

import multiax as mx


class Miner(mx.DamageLaw):
    """A crack comes when Σ n / N reaches 1, in whatever order."""

    name = "miner"
    source = "Miner, as given by Tikri, Wel-Doret and Dao"

    def accumulate(self, blocks: mx.Blocks, material: mx.Material) -> float:
        return float(1 / np.sum(blocks.count / blocks.life))
