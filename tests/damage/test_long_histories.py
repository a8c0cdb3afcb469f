"""The short cuts that the full search takes on a long history change its result very little."""

import numpy as np
import pytest
import rainflow

import multiax as mx
from support import CURVED, rotated
from workloads import Elliptic, plate, random_channels, random_history, with_haibach

pytestmark = pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")

STEEL = with_haibach(CURVED)
LIMITS = {
    "reversed_tension": 300,
    "reversed_torsion": 200,
    "repeated_tension": 480,
    "repeated_torsion": 360,
}
ONE_SLOPE = mx.Material(**{name: mx.Basquin(limit, 1e6, 5) for name, limit in LIMITS.items()})


@pytest.fixture
def without_short_cuts(monkeypatch):
    def damage(*arguments, **options):
        with monkeypatch.context() as patch:
            for name in ("SHORT_HISTORY", "FEW_CYCLES"):
                patch.setattr(f"multiax._damage.tuning.{name}", 10**9)
            return mx.damage(*arguments, **options)

    return damage


def with_spike(seed):
    history = 0.5 * random_history(2000, seed)
    history[700, seed] += 450
    return history


def on_a_preload(seed):
    """By Findley its many small cycles do the damage, and those are the ones that editing drops."""
    history = 0.02 * random_history(2000, seed) + [900, 0, 0, 0, 0, 0]
    history[500, 3] += 15
    return history


@pytest.mark.parametrize(
    "history",
    [random_channels(2000) @ plate(9)[8] * 3, with_spike(1), on_a_preload(2)],
    ids=["plate", "spike", "preload"],
)
def test_the_plane_is_as_bad_as_that_of_the_whole_grid(history, without_short_cuts):
    found = mx.damage(history, STEEL, "findley")
    assert found.damage > 0.98 * without_short_cuts(history, STEEL, "findley").damage
    on_its_plane = mx.damage(history, STEEL, "findley", planes=[found.normal])
    assert found.damage == pytest.approx(on_its_plane.damage, rel=1e-9)


def test_a_nearly_periodic_history_has_the_narrow_ridges_of_its_period(without_short_cuts):
    for seed, material in enumerate((STEEL, CURVED)):
        noise = np.random.default_rng(seed).normal(size=(2400, 6))
        history = np.tile(random_history(40, seed), (60, 1)) + noise
        found, slow = (f(history, material, "robert") for f in (mx.damage, without_short_cuts))
        assert found.damage > 0.98 * slow.damage


def test_a_nonlinear_formula_finds_the_plane_of_its_linear_twin():
    class Disguised(type(mx.criteria()["findley"])):
        def indicator(self, plane, constants):
            return np.maximum(super().indicator(plane, constants), -1e9)

    history = with_spike(3)
    expected = mx.damage(history, STEEL, "findley").damage
    assert mx.damage(history, STEEL, Disguised()).damage == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("material", [STEEL, CURVED], ids=["haibach", "limit"])
@pytest.mark.parametrize("criterion", ["bohme_papuga", "caim", "matake"])
def test_rough_lives_of_small_cycles_leave_the_sum(criterion, material, without_short_cuts):
    history = random_history(2500, 1)
    found, exact = (f(history, material, criterion) for f in (mx.damage, without_short_cuts))
    assert found.damage == pytest.approx(exact.damage, rel=5e-3)
    assert found.cycles.damage.sum() == found.damage
    assert found.cycles.life.min() == pytest.approx(exact.cycles.life.min(), rel=1e-6)


@pytest.mark.parametrize("criterion", ["dang_van", "bohme_papuga", "matake", "crossland"])
def test_a_long_proportional_history_gives_plain_rainflow(criterion):
    signal = 90 * random_channels(6000, 1)[:, 0]
    closed = np.roll(signal, -signal.argmax())
    ranges, means, counts, *_ = np.array(list(rainflow.extract_cycles([*closed, closed[0]]))).T
    loads = np.zeros((len(ranges), 2, 6))
    loads[..., 0] = means[:, None] + ranges[:, None] * [0.5, -0.5]
    expected = counts @ (1 / mx.life(loads, ONE_SLOPE, criterion).cycles)
    found = mx.damage(rotated(np.outer(signal, np.eye(6)[0]), 2), ONE_SLOPE, criterion)
    assert (found.damage, len(found.cycles)) == (pytest.approx(expected, rel=2e-4), counts.sum())


@pytest.mark.parametrize("material", [STEEL, CURVED], ids=["haibach", "limit"])
@pytest.mark.parametrize("criterion", ["findley", "bohme_papuga"])
def test_the_safety_factor_of_a_long_history(criterion, material):
    history = 0.6 * random_channels(4000) @ plate(9)[8] + [40, 0, 0, 10, 0, 0]
    factor = mx.damage(history, material, criterion, target_repeats=2000).safety_factor
    assert mx.damage(factor * history, material, criterion).repeats == pytest.approx(2000, rel=0.03)


@pytest.mark.parametrize("material", [STEEL, CURVED], ids=["haibach", "limit"])
def test_the_safety_factor_minds_an_event_that_takes_over_at_that_load(material):
    """At the given load a rare torsion does the damage, and at the other a frequent tension."""
    noise = random_channels(900, 2)
    pull, twist = (
        np.outer(noise[:, 0], [60, 0, 0, 0, 0, 0]),
        np.outer(noise[:, 1], [0, 0, 0, 0, 95, 0]),
    )

    def damage(scale, **options):
        events = [(scale * (pull + 0.05 * twist), 3000), (scale * (twist + 0.05 * pull), 0.2)]
        return mx.damage(mx.DutyCycle(events), material, "findley", **options)

    factor = damage(1, target_repeats=20).safety_factor
    assert damage(0.998 * factor).repeats > 20 > damage(1.003 * factor).repeats


@pytest.mark.parametrize("criterion", ["findley", "caim", Elliptic()], ids=str)
def test_more_load_threads_and_frames(criterion):
    history = random_channels(1600) @ plate(9)[8] * 3
    plain = mx.damage(history, STEEL, criterion, workers=1).damage
    assert mx.damage(1.01 * history, STEEL, criterion).damage > plain
    assert mx.damage(history, STEEL, criterion, workers=3).damage == plain
    moved = np.roll(rotated(history, 1), 333, axis=0)
    assert mx.damage(moved, STEEL, criterion).damage == pytest.approx(plain, rel=0.02)
