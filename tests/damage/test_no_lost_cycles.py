"""What the default counting promises."""

import numpy as np
import pytest
import rainflow

import multiax as mx
from sensitivities import (
    CHANGES,
    CRITERIA,
    damage,
    noisy,
    tension_torsion,
    torsion_with_pulses,
    two_frequencies,
)
from support import CURVED, ROOT, TESTS, rotated
from workloads import random_channels, random_history

STEEL = mx.read_material(ROOT / "examples" / "steel.toml")
SEEDED = pytest.mark.parametrize(("seed", "criterion"), list(enumerate(CRITERIA)))
quiet = pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")


@quiet
@pytest.mark.parametrize(
    ("name", "criterion", "life"),
    [("lost_reversal", "dang_van", 3.32e6), ("random_no_damage", "findley", 1.99e6)],
)
def test_histories_that_the_papers_rule_finds_harmless(name, criterion, life):
    history = mx.read_history(TESTS / "data" / f"{name}.csv")
    assert life / 10 < mx.damage(history, STEEL, criterion).repeats < 1.005 * life
    with pytest.warns(mx.MultiaxWarning, match="'normal_stress' loses a cycle"):
        assert mx.damage(history, STEEL, criterion, counting="normal_stress").repeats > life


@quiet
@pytest.mark.parametrize("counting", ["octahedral", "variance"])
def test_the_other_published_rules_warn_exactly_when_they_lose_damage(counting, recwarn):
    warned = []
    for seed in range(6):
        history = tension_torsion(40, seed) * 1.4
        recwarn.clear()
        found = mx.damage(history, CURVED, "crossland", counting=counting).damage
        warned.append(any("loses a cycle" in str(each.message) for each in recwarn))
        assert warned[-1] == (found * mx.life(history, CURVED, "crossland").cycles < 0.99)
    assert any(warned)


@quiet
@SEEDED
def test_repeats_never_exceed_the_life(criterion, seed):
    histories = [0.9 * random_history(40, seed), tension_torsion(100, seed), two_frequencies(seed)]
    for history in histories:
        life = mx.life(history, CURVED, criterion).cycles
        assert mx.damage(history, CURVED, criterion).repeats <= life * 1.002


@pytest.mark.parametrize("criterion", ["findley", "robert", "dang_van"])
@pytest.mark.parametrize("reversals", [1, 4])
def test_tensile_pulses_never_help_torsion(criterion, reversals):
    alone, pulsed = torsion_with_pulses(reversals, reversals)
    expected = reversals / CURVED.reversed_torsion.life(200)
    assert damage(alone, criterion) == pytest.approx(expected, rel=2e-3)
    assert damage(pulsed, criterion) >= expected


def test_reversals_across_the_main_shear_direction_count():
    """On plane z, a long dwell makes xz the main direction, and σ sees nothing."""
    history = np.zeros((400, 6))
    history[:200, 5], history[200:, 5] = 60, -60
    history[[20, 60, 100], 4], history[[30, 70, 110], 4] = 230, -230
    found = damage(history, "dang_van", planes=[[0, 0, 1]])
    assert found >= 3 / CURVED.reversed_torsion.life(230)


@quiet
@SEEDED
@pytest.mark.parametrize("kind", ["random", "periodic"])
def test_changes_that_should_not_matter(criterion, seed, kind):
    history = 1.4 * random_history(40, seed + 20) if kind == "random" else two_frequencies(seed + 1)
    plain = damage(history, criterion)
    ratio = {name: damage(f(history, seed), criterion) / plain for name, f in CHANGES.items()}
    assert ratio["twice over"] == pytest.approx(2, rel=1e-3)
    assert [ratio[n] for n in ("shifted", "rotated", "sampled finer")] == pytest.approx(
        [1] * 3, 0.05
    )
    assert ratio["1 % more load"] > 1
    assert ratio["noise of 0.01 %"] > 0.9


@pytest.mark.parametrize("seed", range(6))
def test_noise_does_not_choose_between_tied_planes(seed):
    """The two planes of largest shear tie, and only one of them bears the mean stress."""
    load = mx.harmonic(xx=mx.Wave(0, 200), xy=200, samples=12)
    assert damage(noisy(load, seed), "matake") > 0.9 * damage(load, "matake") > 0


@quiet
@SEEDED
def test_backwards(criterion, seed):
    history = tension_torsion(1500, seed)
    assert 1 / 1.3 < damage(history[::-1], criterion) / damage(history, criterion) < 1.3


@pytest.mark.parametrize("criterion", ["crossland", "matake", "findley"])
def test_noise_does_not_decide_between_equal_peaks(criterion):
    load = two_frequencies(0)
    plain = damage(load, criterion)
    for seed in range(2):
        assert damage(noisy(load, seed), criterion) == pytest.approx(plain, rel=0.05)


@quiet
@SEEDED
def test_uniaxial_histories_give_plain_rainflow_and_miner(criterion, seed):
    signal = 170 * random_channels(150, 1, seed)[:, 0]
    closed = np.roll(signal, -signal.argmax())
    cycles = np.array([c[:3] for c in rainflow.extract_cycles([*closed, closed[0]])])
    loads = [mx.harmonic(xx=mx.Wave(size / 2, mean), samples=4) for size, mean, _ in cycles]
    expected = np.sum(cycles[:, 2] / mx.life(loads, CURVED, criterion).cycles)
    found = damage(rotated(np.outer(signal, [1, 0, 0, 0, 0, 0]), seed), criterion)
    # One plane takes all cycles here, where each of the lives above has the plane of its choice.
    assert 0.97 * expected < found < 1.002 * expected

    normal = np.array([np.cos(0.6), np.sin(0.6), 0])
    if isinstance(mx.criteria()[criterion], mx.PlaneCriterion):
        history = np.outer(signal, [1, 0, 0, 0, 0, 0])
        ours, papers = (
            damage(history, criterion, planes=[normal], counting=name)
            for name in ("normal_and_shear", "normal_stress")
        )
        assert ours == pytest.approx(papers, rel=1e-6)
    else:
        assert found == pytest.approx(expected, rel=2e-3)


@SEEDED
def test_periods_of_one_frequency_divide_the_life(criterion, seed):
    lag = 25 * seed
    load = mx.harmonic(xx=mx.Wave(330, 40), xy=mx.Wave(190, -30, lag), samples=20)
    history = rotated(np.roll(np.tile(load, (4, 1)), 3, axis=0), seed)
    expected = 4 / mx.life(load, CURVED, criterion).cycles
    assert damage(history, criterion) == pytest.approx(expected, rel=2e-3)


@quiet
def test_blocks_in_turn_meet_only_once_a_pass():
    """Each block reaches the same extremes of xx and xy, but neither is the whole load."""
    up, down = (mx.harmonic(xx=300, xy=sign * 170, samples=4) for sign in (1, -1))
    history = np.r_[np.tile(up, (9, 1)), np.tile(down, (9, 1))]
    one, whole = (1 / mx.life(h, CURVED, "findley").cycles for h in (up, history))
    assert max(9 * one, whole) <= damage(history, "findley") <= 18 * one + 3 * whole


def test_pressure_cycles_count_beside_a_larger_shear_cycle():
    pulses = np.outer(np.tile([0, 900], 20), [1, 1, 1, 0, 0, 0])
    history = np.r_[pulses, mx.harmonic(xy=260, samples=4)]
    each = 1 / mx.life(pulses[:2], CURVED, "fogue").cycles
    assert damage(history, "fogue") >= 19 * each > 0


@quiet
@pytest.mark.parametrize("seed", range(4))
def test_octahedral_does_not_mind_where_the_history_starts(seed):
    history = 1.3 * tension_torsion(120, seed)
    once, twice, shifted = (
        damage(each, "crossland", counting="octahedral")
        for each in (history, np.tile(history, (2, 1)), np.roll(history, 47, axis=0))
    )
    assert (twice, shifted) == pytest.approx((2 * once, once), rel=1e-6)


class OnAxes(mx.PlaneCountingVariable):
    name = "on_axes"
    loses_no_cycle = True

    def signal(self, plane, constants):
        return np.concatenate([plane.normal_history[None], plane.shear_history])


class OnTension(mx.CountingVariable):
    name = "on_tension"
    loses_no_cycle = True

    def signals(self, history, constants):
        return [history[:, 0]]


@pytest.mark.parametrize("counting", [OnAxes(), OnTension()])
def test_third_parties_get_the_same_rules(counting):
    history = mx.read_history(TESTS / "data" / "lost_reversal.csv")
    life = mx.life(history, STEEL, "dang_van").cycles
    assert mx.damage(history, STEEL, "dang_van", counting=counting).repeats <= 1.002 * life
