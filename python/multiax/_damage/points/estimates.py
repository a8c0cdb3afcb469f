"""The damage at many points at once, from a sample of their cycles."""

import numpy as np

from ..._base.numbers import Floats, Ints
from ..._loads.batch import StressBatch
from ..._loads.record import record_at
from ..._loads.stress import Chunk
from ..._periodic.overstress import overstress
from ..._planes.sphere import hexagons
from ..._running.parallel import points_per_chunk
from .. import tuning
from ..cycles.counted import Counted, first_of_each, largest_of_each
from ..cycles.counting import count_on_planes, count_signals
from ..cycles.editing import edited
from ..cycles.point_load import PointLoad
from ..cycles.rough_count import count_roughly
from ..cycles.signals import signals_of
from ..method import Method
from ..planes.likely import LikelyPlanes
from ..sums.damage_sums import DamageSums
from ..sums.lives import LifeSolver
from ..tuning import GLANCE, Rung
from .ceiling import cannot_be_damaged, is_surely_damaged
from .results import PointResults
from .safety import safety_factors
from .task import Task

_CYCLES_TO_CHOOSE_PLANES = 16
_SPARE_PEAKS = 3  # the coarse planes can rank them wrongly
_NEIGHBOURHOOD = np.radians(4)
_NEARLY_BREAKS = 0.7  # of the tensile strength


def estimate(task: Task, rung: Rung, chunk: Chunk) -> PointResults:
    method = task.method
    sums = _glance(task, chunk) if rung == GLANCE else sample_sums(task, rung, chunk)
    results = PointResults.of(sums)
    rows = results.rows
    at_the_limit = sums.worst_severity * 10**method.longest_log_life  # 1 for a cycle just on it
    rows["has_few_cycles"] = (at_the_limit > 0) & (
        at_the_limit < tuning.FEW_CYCLES_USAGE**method.slope
    )
    is_marginal = (at_the_limit > 0) & (at_the_limit < rung.usage_doubt**method.slope)
    if len(marginal := np.flatnonzero(is_marginal)):
        rows["may_be_undamaged"][marginal] = ~is_surely_damaged(method, chunk.take(marginal))
    if task.target:
        most, tolerance = tuning.CYCLES_FOR_A_FACTOR[rung], (rung.usage_doubt - 1) / 4
        rows["safety_factor"] = safety_factors(sums, task.target, most, tolerance)
    if rung == GLANCE:
        rows["overstress"] = _overstress(method, chunk, sums.counted)
        if len(undamaged := np.flatnonzero(rows["repeats"] == np.inf)):
            rows["is_cleared"][undamaged] = cannot_be_damaged(method, chunk.take(undamaged))
    return results


def _glance(task: Task, chunk: Chunk) -> DamageSums:
    """By a rough count. Where damage goes plane by plane, on the likeliest one."""
    method = task.method
    counted = count_roughly(method, task.time, chunk, GLANCE.cycles, is_glance=True)
    if method.by_plane:
        normals = LikelyPlanes(method, counted, chunk.places).peaks(2, rounds=1)[:, 0]
        counted.signals["normal"] = normals[counted.signals["case"]]
    return DamageSums(LifeSolver(method, GLANCE.precision), counted, chunk.places)


def sample_sums(task: Task, rung: Rung, chunk: Chunk) -> DamageSums:
    """By the counting variable itself, with a case for each point."""
    method, loads = task.method, []
    for row in range(len(chunk)):
        record = record_at(chunk, row, task.time)
        for part in record.parts if record.schedule else [record]:
            part.skip_the_hull()
        loads.append(PointLoad.of(method, record))
    solver = LifeSolver(method, rung.precision)
    if not method.by_plane:
        counts = [
            count_signals(method, load, [signals_of(method, p) for p in load.parts], rung.cycles)
            for load in loads
        ]
        return DamageSums(solver, _leading_signals(method, counts), chunk.places)

    def on_planes(loads: list[PointLoad], normals: Floats) -> DamageSums:
        """Of (points, planes, 3), with a case for each."""
        counts = [
            count_on_planes(method, load, own, rung.cycles)
            for load, own in zip(loads, normals, strict=True)
        ]
        points = np.repeat(np.arange(len(chunk)), normals.shape[1])
        return DamageSums(solver, _leading_signals(method, counts), chunk.places.take(points))

    def worst_of(loads: list[PointLoad], normals: Floats) -> Floats:
        scores = on_planes(loads, normals).scores.reshape(len(chunk), -1)
        return np.asarray(normals[np.arange(len(chunk)), scores.argmax(axis=1)])

    if task.planes is not None:
        normals = np.tile(task.planes, (len(chunk), 1, 1))
    else:
        normals = _likely_planes(task, chunk).peaks(rung.planes + _SPARE_PEAKS, rounds=3)[
            :, : rung.planes
        ]
    if rung.looks_round and task.planes is None:
        is_long = chunk.steps > tuning.SHORT_HISTORY
        stand_ins = [edited(load, method.slope) if is_long else load for load in loads]
        best = worst_of(stand_ins, normals)
        around = np.r_[best[None], hexagons(best, _NEIGHBOURHOOD, 0)].swapaxes(0, 1)
        normals = worst_of(stand_ins, around)[:, None]
    return _worst_planes(on_planes(loads, normals), len(chunk))


def _likely_planes(task: Task, chunk: Chunk) -> LikelyPlanes:
    """With the criterion's constants at the life of the cycles that do each point's damage."""
    method = task.method
    counted = count_roughly(method, task.time, chunk, _CYCLES_TO_CHOOSE_PLANES, is_glance=False)
    normals = LikelyPlanes(method, counted, chunk.places).peaks(1, rounds=1)[:, 0]
    counted.signals["normal"] = normals[counted.signals["case"]]
    sums = DamageSums(LifeSolver(method, tuning.ROUGH), counted, chunk.places)
    log_lives = np.full(len(chunk), method.typical_log_life)
    worst = first_of_each(sums.case_of, sums.cycle_damages)
    log_lives[sums.case_of[worst]] = sums.lives[worst].read_at(method.calibration)
    return LikelyPlanes(method, counted, chunk.places, log_lives)


def _leading_signals(method: Method, counts: list[Counted]) -> Counted:
    """Joins the counts of several points, less the signals that their sizes show to be minor."""
    first = 0
    for counted in counts:
        counted.signals["case"] += first
        first = counted.signals["case"].max() + 1
    counted = Counted.join(counts)
    damages, contests = counted.rough_damages(method.slope), counted.contests
    largest = largest_of_each(contests, damages, contests.max() + 1)
    return counted.only(damages >= tuning.RIVAL_SIGNAL * largest[contests])


def _worst_planes(sums: DamageSums, points: int) -> DamageSums:
    """Of cases that are the same number of planes at each point."""
    planes = sums.cases // points
    worst: Ints = sums.scores.reshape(points, planes).argmax(axis=1) + planes * np.arange(points)
    return sums.of_cases(worst)


def _overstress(method: Method, chunk: Chunk, counted: Counted) -> Floats:
    """Only points whose far steps come near the tensile strength are searched for their peak."""
    excess, strength = np.zeros(len(chunk)), method.material.tensile_strength
    if strength is None:
        return excess
    wholes = counted.wholes[counted.signals["whole"]]
    far = StressBatch(wholes.samples, wholes.lengths, chunk.places)
    is_near = far.paths.principal_stress_beyond(_NEARLY_BREAKS * strength) > 0
    near, size = np.unique(counted.signals["case"][is_near]), points_per_chunk(chunk.corner_count)
    for start in range(0, len(near), size):
        own = chunk.take(rows := near[start : start + size])
        stress = own.stress if (corners := own.shared_corners) is None else corners
        excess[rows] = overstress(StressBatch.of(Chunk(stress, own.places)), method.material)
    return excess
