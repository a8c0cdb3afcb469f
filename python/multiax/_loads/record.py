"""One point's long history, as a mixture of a few channels."""

import numpy as np

from .._base.lazy import lazy
from .._base.numbers import Floats
from .batch import StressBatch
from .mixing import SharedChannels
from .places import NOWHERE, Places
from .stress import Chunk, MixedChunk, as_tensors

_PRODUCTS = as_tensors(np.eye(6))[:, None] @ as_tensors(np.eye(6))


class Record:
    """The stress is `channels.T @ unit[:-1] + unit[-1]`, with at most six channels."""

    def __init__(
        self, channels: SharedChannels, unit: Floats, time: Floats | None, places: Places
    ) -> None:
        self._shared, self.channels, self.unit = channels, channels.rows, unit
        self.time, self.places, self.steps = time, places, channels.rows.shape[1]

    @staticmethod
    def of(history: Floats, time: Floats | None = None, places: Places = NOWHERE) -> "Record":
        varies = (history != history[0]).any(axis=0)
        unit = np.vstack([np.eye(6)[varies], np.where(varies, 0, history[0])])
        return Record(SharedChannels(history[:, varies], 1), unit, time, places)

    @lazy
    def history(self) -> Floats:
        """(steps, 6)"""
        return np.asarray(self.channels.T @ self.unit[:-1] + self.unit[-1])

    @property
    def by_component(self) -> Floats:
        """(6, steps), which is the quicker layout for work along time."""
        components = self.unit[:-1].T @ self.channels
        components += self.unit[-1, :, None]
        return np.asarray(components)

    @lazy
    def corners(self) -> Floats:
        """(corners, 6): some of the history, with the same convex hull."""
        return np.asarray(self._shared.at_corners @ self.unit[:-1] + self.unit[-1])

    @lazy
    def covariance(self) -> Floats:
        return np.asarray(self.unit[:-1].T @ self._shared.covariance(self.time) @ self.unit[:-1])

    @lazy
    def batch(self) -> StressBatch:
        batch = StressBatch(lambda: self.history, np.array([self.steps]), self.places)
        batch.time, batch.covariance = self.time, self.covariance[None]
        return batch

    @lazy
    def chunk(self) -> MixedChunk:
        return MixedChunk(self.unit[None, :-1], self.places, self._shared, self.unit[None, -1:])

    @property
    def place(self) -> str:
        return self.places.name(0)

    def along(self, direction: Floats) -> Floats:
        """(steps,): the history's product with six weights."""
        shares = self.unit @ direction
        return np.asarray(shares[:-1] @ self.channels + shares[-1])

    @lazy
    def frame(self) -> Floats:
        """(3, 3): axes, as rows, that turn with the history."""
        square = np.einsum("ab,abij->ij", self.covariance, _PRODUCTS)
        # A second tensor, by a share of no meaning, tells apart axes on which the first is equal.
        return np.linalg.eigh(square + 0.37 * as_tensors(self.covariance[:3].sum(axis=0)))[1].T


def record_at(chunk: Chunk, row: int, time: Floats | None) -> Record:
    one = chunk.take(np.array([row]))
    if not isinstance(one, MixedChunk) or len(one.values[0]) > 6:
        return Record.of(one.stress[0], time, one.places)
    static = np.zeros(6) if one.static is None else one.static[0]
    return Record(one.channels, np.vstack([one.values[0], static]), time, one.places)
