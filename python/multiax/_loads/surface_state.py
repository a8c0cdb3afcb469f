"""What kind of stress a free surface bears."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.door import Brief
from .._base.errors import MultiaxError
from .._base.numbers import Floats, finite_array
from .stress import Chunk, Field, HasField, MixedChunk, StressLike, as_tensors, weighted_deviators

_SAMPLES_PER_CHUNK = 1 << 17


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceState(Brief):
    """Each value has the shape of the points; one point gives plain numbers."""

    biaxiality: Any
    """σ2 / σ1 in the surface at the largest |σ1|: -1 in torsion, 0 in tension, 1 equibiaxial."""
    non_proportionality: Any
    """0 if the stress in the surface is one tensor times a function of time, and at most 1."""
    von_mises: Any
    """The largest, to hold against the yield strength."""
    normal_share: Any
    """The largest stress across the surface, over the largest stress. A free surface has none."""


def surface_state(stress: StressLike | HasField, normals: ArrayLike = (0, 0, 1)) -> SurfaceState:
    """Of histories (..., steps, 6), on a surface with one normal, or with (..., 3) of them."""
    field, given = Field.of(stress), finite_array(normals, "normals")
    if given.shape not in ((3,), (*field.shape, 3)):
        raise MultiaxError(
            f"normals must have shape (3,) or {(*field.shape, 3)}, not {given.shape}"
        )
    flat = np.broadcast_to(given, (*field.shape, 3)).reshape(-1, 3)
    if not flat[field.points].any(axis=1).all():
        raise MultiaxError("a normal cannot be 0")
    time = field.time if field.time is not None else getattr(stress, "time", None)
    spans = (
        np.ones(field.steps)
        if not isinstance(time, np.ndarray) or field.steps < 2
        else np.gradient(time)
    )
    chunks = field.chunks(max(1, _SAMPLES_PER_CHUNK // field.corner_count))
    parts = [_measures(chunk, flat[chunk.places.points], spans / spans.sum()) for chunk in chunks]
    return SurfaceState(*(field.spread([part[i] for part in parts], np.nan) for i in range(4)))


def _measures(chunk: Chunk, normals: Floats, weights: Floats) -> list[Floats]:
    # A point's basis gives xx, yy and √2 xy in the surface, and the stress across it.
    across, first, second = np.linalg.svd(normals[:, None])[2].swapaxes(0, 1)
    pairs = ((first, first), (second, second), (first, 2**0.5 * second), (across, across))
    basis = np.stack([np.einsum("pi,cij,pj->pc", a, as_tensors(np.eye(6)), b) for a, b in pairs], 2)
    corners = chunk.stress if (shared := chunk.shared_corners) is None else shared
    xx, yy, shear, normal = np.moveaxis(corners @ basis, 2, 0)
    centre, radius = np.abs(xx + yy) / 2, np.hypot((xx - yy) / 2, shear / 2**0.5)
    peak = np.arange(len(chunk)), (centre + radius).argmax(axis=1)
    inertia = basis[..., :3].swapaxes(1, 2) @ _mean_squares(chunk, weights) @ basis[..., :3]
    _, middle, largest = np.linalg.eigvalsh(inertia).T
    largest_stress = np.maximum((centre + radius)[peak], np.abs(normal).max(axis=1))
    return [
        _ratio((centre - radius)[peak], (centre + radius)[peak]),
        np.sqrt(_ratio(np.where(middle > 1e-14 * largest, middle, 0), largest)),
        1.5**0.5 * np.linalg.norm(weighted_deviators(corners), axis=2).max(axis=1),
        _ratio(np.abs(normal).max(axis=1), largest_stress),
    ]


def _mean_squares(chunk: Chunk, weights: Floats) -> Floats:
    """(points, 6, 6)"""
    if not isinstance(chunk, MixedChunk):
        return np.asarray((chunk.stress.swapaxes(1, 2) * weights) @ chunk.stress)
    loads = np.vstack([chunk.channels.rows, np.ones(chunk.steps)])
    static = np.broadcast_to(0 if chunk.static is None else chunk.static, (len(chunk), 1, 6))
    unit = np.concatenate([chunk.values, static], axis=1)
    return np.asarray(unit.swapaxes(1, 2) @ ((loads * weights) @ loads.T) @ unit)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(part / np.where(whole > 0, whole, np.inf))
