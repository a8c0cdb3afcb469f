"""Sums up trials, and ranks criteria on the tests that all of them could do."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._materials.dataset import LOAD_KINDS
from .trials import Trial

MEASURES = ("error_index", "life_ratio", "plane_angle")


def _of_errors(errors: Any) -> dict[str, float]:
    return {
        "rms": np.sqrt(np.mean(errors**2)),
        "mean": errors.mean(),
        "std": errors.std(ddof=1) if len(errors) > 1 else math.nan,
        "min": errors.min(),
        "max": errors.max(),
        **{f"within_{band}": np.mean(np.abs(errors) <= band) for band in (5, 10, 15)},
        # A test that calibrates the criterion is exact, whatever the sign of its round-off.
        "non_conservative": np.mean(errors < -0.01),
    }


def _of_life_ratios(ratios: Any) -> dict[str, float]:
    shares = {f"within_{band}": np.mean(ratios <= band) for band in (2, 3)}
    return {"geometric_mean": np.exp(np.log(ratios).mean()), "max": ratios.max(), **shares}


def _of_angles(angles: Any) -> dict[str, float]:
    return {
        "mean": angles.mean(),
        "max": angles.max(),
        "mean_cosine": np.cos(np.radians(angles)).mean(),
    }


# The first figure of each is the one that ranks.
_FIGURES: dict[str, Callable[[Any], dict[str, float]]] = dict(
    zip(MEASURES, (_of_errors, _of_life_ratios, _of_angles), strict=True)
)


@dataclass(frozen=True)
class Ranking:
    """Criteria, best first, each with its figures on the same tests."""

    dataset: str
    measure: str
    tests: int
    apart: bool
    """Some of these criteria could not do every test."""
    figures: Mapping[str, Mapping[str, float]]


def summarise(trials: Sequence[Trial], measure: str) -> dict[str, float]:
    """Empty if no trial has the measure."""
    values = np.array([getattr(trial, measure) for trial in trials], float)
    values = values[~np.isnan(values)]
    if not len(values):
        return {}
    figures = {key: float(value) for key, value in _FIGURES[measure](values).items()}
    return figures | {"tests": len(values), "seconds": sum(trial.seconds for trial in trials)}


def splits(trials: Sequence[Trial]) -> Iterator[tuple[str, str, list[Trial]]]:
    """(by, group, trials) for all, each kind of load and each material."""
    yield "all", "all", list(trials)
    for kind in LOAD_KINDS:
        yield "load", kind, [trial for trial in trials if kind in trial.kinds.split(", ")]
    for material in dict.fromkeys(trial.material for trial in trials):
        yield "material", material, [trial for trial in trials if trial.material == material]


def rank(dataset: str, trials: Mapping[str, Sequence[Trial]], measure: str) -> list[Ranking]:
    """First those that did every test. The others follow apart, with the leader for scale."""
    done = {
        name: frozenset(i for i, trial in enumerate(own) if not math.isnan(getattr(trial, measure)))
        for name, own in trials.items()
    }
    possible = frozenset().union(*done.values())

    def ranking(names: list[str], tests: frozenset[int]) -> Ranking:
        figures = {
            name: summarise([trials[name][i] for i in sorted(tests)], measure) for name in names
        }
        order = sorted(names, key=lambda name: next(iter(figures[name].values())))
        return Ranking(
            dataset, measure, len(tests), tests != possible, {n: figures[n] for n in order}
        )

    complete = [name for name, tests in done.items() if tests and tests == possible]
    rankings = [ranking(complete, possible)] if complete else []
    leader = [next(iter(rankings[0].figures))] if complete else []
    rest = sorted((n for n in done if done[n] and n not in complete), key=lambda n: -len(done[n]))
    while rest:
        group, shared = [rest[0]], done[rest[0]]
        for name in rest[1:]:
            if 2 * len(shared & done[name]) >= len(done[group[0]]):
                group, shared = [*group, name], shared & done[name]
        rankings.append(ranking(leader + group, shared))
        rest = [name for name in rest if name not in group]
    return rankings
