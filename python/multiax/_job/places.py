"""The separate places at which a job's result is worst, each explained."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._base.errors import muted
from .._base.numbers import Floats, Ints
from .._cracks.explanation import ANALYSES, Explanation, explain, severity
from .job import Job
from .run import Results

_SPACING = 0.05  # of the model's diagonal


@dataclass(frozen=True)
class Place:
    row: int
    region: str
    why: Explanation


def spacing_of(job: Job) -> float:
    positions = job.model.positions
    if positions is None:
        return 0
    return job.spacing or float(_SPACING * np.linalg.norm(np.ptp(positions, axis=0)))


def separate(order: Ints, positions: Floats | None, spacing: float) -> Iterator[int]:
    """Of rows that are worst first, those that have no worse one within `spacing`."""
    from scipy.spatial import KDTree

    if positions is None:
        yield from order.tolist()
        return
    tree, is_beaten = KDTree(positions[order]), np.zeros(len(order), bool)
    for rank in range(len(order)):
        if not is_beaten[rank]:
            near = np.array(tree.query_ball_point(tree.data[rank], spacing))
            is_beaten[near[near > rank]] = True
            if near.min() == rank:
                yield int(order[rank])


def hot_places(job: Job, label: str, results: Results, workers: int) -> list[Place]:
    order = results.worst_first()
    if "repeats" in results.columns:  # a target life ranks by safety factor, but a crack by life
        order = order[np.argsort(results.columns["repeats"][order], kind="stable")]
    rows = separate(order, job.model.positions, spacing_of(job))
    places = [
        _explained(job, label, results, row, workers)
        for row, _ in zip(rows, range(max(job.hot_spots, 1)), strict=False)
    ]
    # Some may have had only an estimate.
    quantity = ANALYSES[job.analysis][1]
    return sorted(places, key=lambda p: -float(severity(p.why.result, quantity)))


def _explained(job: Job, label: str, results: Results, row: int, workers: int) -> Place:
    """With the material and the frequency that gave its result."""
    frequency = results.columns["frequency"][row] if "frequency" in results.columns else None
    loading = next(each for each in job.loadings if each.frequency == frequency)
    only, options = (
        np.arange(len(job.model.ids)) == row,
        job.analyse.keywords | {"workers": workers},
    )
    places = []
    for region, (material, points) in job.materials.items():
        if points[row]:
            with muted():
                stress, _ = job.part.stress(loading, material, only)
            why = explain(stress, material, job.criteria[label], job.analysis, row, options)
            places.append(Place(row, region, why))
    return max(places, key=lambda p: float(severity(p.why.result, ANALYSES[job.analysis][1])))
