"""Finds the peaks and rings in values over planes."""

from dataclasses import dataclass

import numpy as np

from ._numbers import Floats, Ints
from ._sphere import close_pairs, oriented

_SHORTEST_RING = np.radians(10)


@dataclass(frozen=True, eq=False)
class Peak:
    value: float
    normal: Floats
    """(3,): the plane; for a ring, the average of its planes, which need not be critical itself."""
    ring: Floats | None = None
    """(k, 3): the equally critical planes, if they form a ring or an arc."""


def group_into_peaks(normals: Floats, values: Floats, link: float) -> list[Peak]:
    """Tied planes, with those that form a chain of steps under `link` radians as one ring."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = close_pairs(normals, link)
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(len(normals),) * 2)
    count, labels = connected_components(links, directed=False)
    peaks = []
    for label in range(count):
        members, heights = oriented(normals[labels == label]), values[labels == label]
        top = members[heights.argmax()]
        if np.abs(members @ top).min() > np.cos(max(_SHORTEST_RING / 2, link)):
            peaks.append(Peak(float(heights.max()), top))
        else:
            peaks.append(Peak(float(heights.max()), _average_normal(members), members))
    return sorted(peaks, key=lambda peak: -peak.value)


def prominent_summits(normals: Floats, values: Floats, degrees: int, prominence: float) -> Ints:
    """Grid planes, highest first, from which one must descend by `prominence` to get any higher."""
    pairs = close_pairs(normals, np.radians(1.5 * degrees))
    passes = values[pairs].min(axis=1)
    order = np.argsort(-passes, kind="stable")
    heights, summit_of = values.tolist(), list(range(len(values)))

    def summit(plane: int) -> int:
        while summit_of[plane] != plane:
            summit_of[plane] = summit_of[summit_of[plane]]
            plane = summit_of[plane]
        return plane

    prominent = [int(values.argmax())]
    for pair, height in zip(pairs[order].tolist(), passes[order].tolist(), strict=True):
        lower, higher = sorted(map(summit, pair), key=lambda plane: (heights[plane], -plane))
        if lower != higher:
            summit_of[lower] = higher
            if heights[lower] - height > prominence:
                prominent.append(lower)
    return np.array(sorted(prominent, key=lambda plane: -heights[plane]))


def _average_normal(ring: Floats) -> Floats:
    """The axis of a closed ring, or the middle of an arc."""
    squares, axes = np.linalg.eigh(ring.T @ ring / len(ring))
    spreads = np.ptp(np.abs(ring @ axes), axis=0)
    others = np.delete(squares, spreads.argmin())
    if spreads.min() > 0.15 or others[0] < 0.7 * others[1]:
        return oriented(axes[:, 2])
    # The plane through the ring gives its axis exactly, however unevenly it is sampled.
    heights = ring @ axes[:, spreads.argmin()]
    one_sided = np.where(heights[:, None] < 0, -ring, ring)
    return oriented(np.linalg.eigh(np.cov(one_sided.T))[1][:, 0])
