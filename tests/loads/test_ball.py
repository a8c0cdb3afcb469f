import numpy as np
import pytest

import brute_force
import multiax as mx
from support import noise, waves


def degenerate_paths(seed):
    rng = np.random.default_rng(seed)
    on_sphere = rng.normal(size=(40, 3))
    on_sphere /= np.linalg.norm(on_sphere, axis=1, keepdims=True)
    return [
        rng.integers(-1, 2, size=(30, 6)),
        np.c_[np.zeros((40, 3)), on_sphere],
        rng.normal(size=(30, 2)) @ rng.normal(size=(2, 6)),
        np.tile(noise(4, seed), (5, 1)),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_ball_matches_a_general_optimiser(seed):
    for stress in (noise(2 + 9 * seed, seed), waves(90, seed), *degenerate_paths(seed)):
        cycle, expected = mx.Cycle(stress), brute_force.invariants(stress)
        assert cycle.deviatoric_amplitude[0] == pytest.approx(expected.ja, rel=1e-6)
        assert cycle.deviatoric_amplitude[0] <= expected.ja * (1 + 1e-11)
        assert cycle.deviatoric_mean[0] == pytest.approx(expected.jm, abs=1e-4 * expected.ja)


def test_a_circular_path():
    cycle = mx.Cycle(mx.harmonic(xx=100 * 3**0.5, xy=mx.Wave(100, mean=30, phase=90)))
    assert cycle.deviatoric_amplitude == pytest.approx([100], rel=1e-12)
    assert cycle.mean_stress[0] == pytest.approx([0, 0, 0, 30, 0, 0], abs=1e-8)
