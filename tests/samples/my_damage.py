import numpy as np

import multiax as mx


class CautiousMiner(mx.DamageLaw):
    name = "cautious_miner"
    allowed_sum = 0.3

    def accumulate(self, blocks, material):
        return self.allowed_sum / np.sum(blocks.count / blocks.life)


class FirstInvariant(mx.CountingVariable):
    name = "first_invariant"

    def signals(self, history, constants):
        return [history[:, :3].sum(axis=1)]


@mx.hookimpl
def multiax_damage_laws():
    return [CautiousMiner()]


@mx.hookimpl
def multiax_counting_variables():
    return [FirstInvariant()]
