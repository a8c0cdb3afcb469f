from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rainflow

import multiax as mx
from sensitivities import tension_torsion, three_events, written_out
from support import CURVED, noise, rotated

pytestmark = pytest.mark.filterwarnings("ignore:.*(was fitted at other lives|outside)")


def uniaxial(signal):
    return np.outer(signal, [1.0, 0, 0, 0, 0, 0])


def steel(second=None):
    curves = [mx.Basquin(limit, 1e6, 5, 1e6, second) for limit in (300, 200)]
    return mx.Material(reversed_tension=curves[0], reversed_torsion=curves[1])


AMPLITUDES = np.array([400, 320, 240, 160])
BLOCKS = mx.DutyCycle([(uniaxial([a, -a]), 10.0**n) for n, a in enumerate(AMPLITUDES, 3)])


@pytest.mark.parametrize("criterion", ["findley", "crossland"])
@pytest.mark.parametrize(
    ("second", "damage", "factor"),
    [(None, 0.018022, 1.25), (5, 0.093942, 1.0126), (9, 0.034935, 1.1567)],
)
def test_miner_original_elementary_and_haibach(criterion, second, damage, factor):
    result = mx.damage(BLOCKS, steel(second), criterion, target_repeats=10)
    assert (result.damage, result.safety_factor) == pytest.approx((damage, factor), rel=6e-5)
    own = 10.0 ** np.arange(3, 7) / steel(second).reversed_tension.life(AMPLITUDES)
    assert list(result.shares.values()) == pytest.approx([*own / own.sum(), 0])


def test_allowed_sums():
    assert mx.damage(BLOCKS, steel(5), "crossland", law="miner_fkm").repeats == pytest.approx(
        0.7527 / 0.093942, 1e-4
    )
    result = mx.damage(BLOCKS, steel(5), "crossland", allowed_sum=0.3, target_repeats=10)
    assert result.repeats == pytest.approx(0.3 / 0.093942, 1e-5)
    assert result.safety_factor == pytest.approx((0.3 / 0.93942) ** 0.2, 5e-5)


def test_cycles_close_between_events():
    first = np.array([0, 300, 100, 200])
    duty = mx.DutyCycle(
        {"pull": (uniaxial(first), 10), "push": (uniaxial(-first), 5)}, length=2, unit="km"
    )
    blind = mx.Material(
        reversed_tension=steel(5).reversed_tension,
        reversed_torsion=mx.Basquin(300 / 3**0.5 * 1.0000001, 1e6, 5),
    )
    result = mx.damage(duty, blind, "crossland")
    counts = {
        size: result.cycles["count"][
            np.isclose(result.cycles["life"], 1e6 * (600 / size) ** 5, 1e-4)
        ].sum()
        for size in (100, 300, 600)
    }
    assert counts == {100: 15, 300: 13, 600: 1}
    assert (result.damage, result.life, result.unit) == (
        pytest.approx(1.408e-6, 1e-3),
        2 * result.repeats,
        "km",
    )
    assert result.shares["between events"] == pytest.approx(1 / 1.408, 1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_random_schedules_give_the_rainflow_of_the_whole(seed):
    rng = np.random.default_rng(seed)
    signals = [
        (rng.normal(80 * rng.normal(), 90, rng.integers(1, 9)), rng.integers(1, 6))
        for _ in range(4)
    ]
    inner = mx.DutyCycle([(uniaxial(s), r) for s, r in signals[:2]])
    duty = mx.DutyCycle([(inner, 3), *((uniaxial(s), r) for s, r in signals[2:])])
    whole = np.concatenate([np.tile(s, r) for s, r in signals[:2] * 3 + signals[2:]])
    closed = np.roll(whole, -whole.argmax())
    cycles = np.array([c[:3] for c in rainflow.extract_cycles([*closed, closed[0]])])
    loads = [uniaxial([mean + size / 2, mean - size / 2]) for size, mean, _ in cycles]
    expected = (cycles[:, 2] / mx.life(loads, steel(9), "crossland").cycles).sum()
    assert mx.damage(duty, steel(9), "crossland").damage == pytest.approx(expected, 1e-6)


@pytest.mark.parametrize("law", ["miner", "chaboche"])
@pytest.mark.parametrize("criterion", ["findley", "crossland"])
def test_uniaxial_loads_equal_their_written_out_history(criterion, law):
    events = [
        (uniaxial(s), r) for s, r in (([0, 420, 100, 200, -300], 7), ([-380, 50, -100, 330], 3))
    ]
    duty, whole = (
        mx.damage(h, CURVED, criterion, law=law)
        for h in (mx.DutyCycle(events), written_out(events))
    )
    assert duty.repeats == pytest.approx(whole.repeats, 1e-4)


@pytest.mark.parametrize("order", [1, -1])
def test_a_nonlinear_law_minds_the_order_of_long_events(order):
    law = mx.damage_laws()["chaboche"].configure(beta=6, m0=2500, a=0.8, endurance_limit=300)
    rows = [(450, 0, 20_000), (330, 0, 600_000)][::order]
    duty = mx.DutyCycle([(uniaxial([a, -a]), count) for a, _, count in rows])
    expected = law.repeats(rows, CURVED)
    assert expected < 3
    assert mx.damage(duty, CURVED, "crossland", law=law).repeats == pytest.approx(expected, 1e-3)


@pytest.mark.parametrize(("criterion", "law"), [("findley", "miner"), ("crossland", "chaboche")])
@pytest.mark.parametrize("seed", range(2))
def test_multiaxial_loads_are_within_the_stated_margin(criterion, law, seed):
    events = three_events(seed)
    duty, whole = (
        mx.damage(h, CURVED, criterion, law=law)
        for h in (mx.DutyCycle(events), written_out(events))
    )
    assert 0.8 < duty.repeats / whole.repeats < 1.4


def test_damage_adds_up_on_each_plane():
    """Each event cracks a plane that the other hardly loads."""
    along_x, along_y = (mx.harmonic(**{name: 400}, samples=4) for name in ("xx", "yy"))
    material = mx.Material(
        reversed_tension=mx.Basquin(300, 1e6, 5), reversed_torsion=mx.Basquin(285, 1e6, 5)
    )
    alone = mx.damage(along_x, material, "findley").damage
    both = mx.damage(mx.DutyCycle([(along_x, 1e6), (along_y, 1e6)]), material, "findley").damage
    assert 1 <= both / (1e6 * alone) < 1.2
    peak = mx.plane_map(
        mx.DutyCycle([(along_x, 1e6), (along_y, 10)]), material, "findley", law="miner"
    ).peaks[0]
    assert peak.value == pytest.approx(1e6 * alone, 1e-3)


def test_rare_and_absent_events():
    usual, rare = uniaxial([350, -350]), uniaxial([100, 520])
    found = mx.damage(mx.DutyCycle([(usual, 3), (rare, 0.25), (2 * usual, 0)]), CURVED, "crossland")
    expected = mx.damage(written_out([(usual, 12), (rare, 1)]), CURVED, "crossland").damage / 4
    assert (found.damage, found.shares["event 3"]) == (pytest.approx(expected, 1e-6), 0)


@pytest.mark.parametrize("criterion", ["findley", "robert", "crossland"])
@pytest.mark.parametrize("scale", [0.3, 1.1])
def test_the_safety_factor_is_where_the_life_meets_the_target(criterion, scale):
    history = scale * tension_torsion(60, 3)
    factor = mx.damage(rotated(history, 1), CURVED, criterion, target_repeats=2e4).safety_factor
    lives = [mx.damage(factor * k * history, CURVED, criterion).repeats for k in (0.998, 1.002)]
    assert lives[0] > 2e4 > lives[1]


def test_safety_factors_at_the_extremes():
    loads = [uniaxial([0, 0]), uniaxial([100, 100]), uniaxial([100, -100]), uniaxial([800, -800])]
    found = mx.damage(loads, CURVED, "crossland", law="chaboche", target_repeats=1e30).safety_factor
    limit = CURVED.reversed_tension(np.inf)
    assert found == pytest.approx([np.inf, np.inf, limit / 100, limit / 800], 1e-4)


def model_events():
    unit = noise(8, 0, (12,)) * np.linspace(0.3, 1, 12)[:, None, None] / noise(8, 0, (12,)).std()
    loads = [45 * np.random.default_rng(i).normal(size=(30, 4)) for i in range(3)]
    return [
        (mx.Superposition(unit[:, :4], loads[0], 20 * unit[:, 5]), 1000),
        (mx.Superposition(unit[:, 4:], loads[1]), 30),
        (mx.Superposition(unit[:, :4].copy(), 1.2 * loads[2]), 2),
    ]


@pytest.mark.parametrize("criterion", ["findley", "crossland"])
def test_staged_on_events_with_their_own_load_cases(criterion):
    events = model_events()
    arrays = mx.DutyCycle([(np.asarray(history)[-4:], repeats) for history, repeats in events])
    full = mx.damage(arrays, CURVED, criterion, target_repeats=50)
    with ThreadPoolExecutor(2) as pool:
        staged = mx.damage(
            mx.DutyCycle(events),
            CURVED,
            criterion,
            search="staged",
            hot_spots=1,
            target_repeats=50,
            executor=pool,
        )
    worst = full.safety_factor.argmin()
    assert (staged.safety_factor.argmin(), staged.exact[8 + worst]) == (8 + worst, True)
    assert staged.safety_factor[8 + worst] == pytest.approx(full.safety_factor[worst], 2e-3)
    assert staged.repeats[8 + worst] == pytest.approx(full.repeats[worst], 0.01)
    assert staged.shares["event 1"][8 + worst] == pytest.approx(
        full.shares["event 1"][worst], abs=0.01
    )
    assert staged.safety_factor[8:] == pytest.approx(full.safety_factor, 0.12)
    assert np.isfinite(staged.safety_factor).all()
    assert np.isinf(staged.repeats[0])


@pytest.mark.parametrize(("copies", "limit"), [(1, "32 levels"), (2, "10,000 events")])
def test_nesting_without_end_is_refused(copies, limit):
    def nest(duty):
        for _ in range(1000):
            duty = mx.DutyCycle([(duty, 2)] * copies)

    with pytest.raises(mx.MultiaxError, match=f"at most {limit}"):
        nest(uniaxial([1, 2]))


@pytest.mark.parametrize("criterion", ["findley", "bohme_papuga"])
def test_many_blocks_add_up_to_their_lives(criterion):
    """They share their mean, so the cycles between them are the blocks' own."""
    rng = np.random.default_rng(0)
    sizes, counts = np.sort(rng.uniform(100, 250, 500)), rng.integers(1, 1000, 500)
    duty = mx.DutyCycle(
        [(mx.harmonic(xy=s, samples=4), n) for s, n in zip(sizes, counts.tolist(), strict=True)]
    )
    curves = {
        "reversed_tension": 300,
        "reversed_torsion": 200,
        "repeated_tension": 500,
        "repeated_torsion": 360,
    }
    material = mx.Material(**{name: mx.Basquin(s, 1e6, 5) for name, s in curves.items()})
    expected = counts @ (sizes / 200) ** 5 / 1e6
    assert mx.damage(duty, material, criterion).damage == pytest.approx(expected, rel=1e-3)


def test_assess_takes_all_events_as_one_cycle():
    assert mx.assess(BLOCKS, steel(), "findley").usage == pytest.approx(400 / 300, 2e-4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda h: mx.DutyCycle([(h, 1), (h, -2)]), "event 2 cannot be negative"),
        (lambda h: mx.DutyCycle([(h, 0)]), "needs an event with repeats"),
        (lambda h: mx.DutyCycle([h]), "must be a pair"),
        (lambda h: mx.DutyCycle([([h] * 2, 1), ([h] * 3, 1)]), "on one mesh"),
        (lambda h: mx.DutyCycle({"idle": (h * np.nan, 1)}), "idle: stress is NaN"),
        (lambda h: mx.DutyCycle([(h, 1)], unit="km"), "needs length"),
        (lambda h: mx.life(BLOCKS, CURVED, "findley"), "give it to `damage`"),
        (lambda h: mx.damage(h, CURVED, "findley", target_repeats=0), "must be positive"),
        (lambda h: mx.damage(BLOCKS, CURVED, "findley", time=range(8)), "their own times"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(mx.MultiaxError, match=message):
        make(uniaxial([1, 2, 3]))
