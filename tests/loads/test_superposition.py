import pickle
import tracemalloc
from concurrent.futures import Executor, Future

import numpy as np
import pytest

import brute_force
import multiax as mx
from support import CURVED, STEEL, noise
from workloads import unit_cases


@pytest.mark.parametrize("static", [None, noise(1, 0)[0], noise(6, 1).reshape(2, 3, 6)])
def test_it_equals_the_expanded_array(static):
    unit, channels = unit_cases(6, steps=16)
    unit = unit.reshape(2, 3, 3, 6)
    expanded = np.einsum("tc,abci->abti", channels, unit) + (
        0 if static is None else static[..., None, :]
    )
    model = mx.Superposition(unit, channels, static)
    assert model.shape == expanded.shape
    np.testing.assert_allclose(np.asarray(model), expanded, atol=1e-10)
    for analyse, key in ((mx.assess, "usage"), (mx.life, "cycles"), (mx.damage, "repeats")):
        result, expected = (getattr(analyse(s, CURVED, "findley"), key) for s in (model, expanded))
        np.testing.assert_allclose(result, expected, rtol=1e-6)


def test_tensors_masks_and_a_single_channel():
    unit, static = np.ma.array(brute_force.tensors(noise(1, 0, (3,)))), np.ma.zeros((3, 6))
    unit[0], static[2] = np.ma.masked, np.ma.masked
    usage = mx.assess(mx.Superposition(unit, [1, -1], static), STEEL, "crossland").usage
    alone = mx.assess([unit[1, 0], -unit[1, 0]], STEEL, "crossland").usage
    np.testing.assert_allclose(usage, [np.nan, alone, np.nan])


def test_models_and_mapped_arrays_are_never_expanded_whole(tmp_path):
    unit, channels = unit_cases(20_000)
    np.save(tmp_path / "stress.npy", (channels @ unit).astype(np.float32))
    for stress in (
        mx.Superposition(unit, channels),
        np.load(tmp_path / "stress.npy", mmap_mode="r"),
    ):
        tracemalloc.start()
        mx.assess(stress, STEEL, "crossland", workers=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 20_000 * 64 * 48 / 5


class Counting(Executor):
    def __init__(self):
        self.waiting, self.most_waiting, self.sizes = 0, 0, []

    def submit(self, task, item):
        packed = pickle.dumps((task, item))
        self.sizes.append(len(packed))
        self.waiting += 1
        self.most_waiting = max(self.most_waiting, self.waiting)

        def result():
            self.waiting -= 1
            task, item = pickle.loads(packed)
            return task(item)

        future = Future()
        future.result = result
        return future


def test_tasks_carry_only_their_chunk_and_few_are_in_flight():
    unit, channels = unit_cases(30_000)
    executor = Counting()
    mx.assess(mx.Superposition(unit, channels), STEEL, "crossland", executor=executor, workers=2)
    assert len(executor.sizes) > 100
    assert executor.most_waiting <= 32
    assert max(executor.sizes) < unit.nbytes / 50


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.ones((4, 3, 6)), np.ones((9, 2))), r"3 load cases.*\(steps, 3\), not \(9, 2\)"),
        ((np.ones((4, 1, 6)), [1, np.nan]), "channels has NaN at index 1"),
        ((np.full((4, 1, 6), np.inf), [1]), "unit stress is infinity at point 0, load case 0"),
        ((np.ones((4, 1, 6)), [1], np.ones((5, 6))), r"static must have shape \(4, 6\)"),
        ((np.ones((4, 1, 6)), []), "no steps"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.Superposition(*arguments)
