"""A batch of stress histories, and the quantities of each that no plane enters."""

from functools import cached_property
from typing import Self

import numpy as np

from .. import _core
from .._base.numbers import Floats, Ints
from .stress import Chunk, name_point


class TensorsNeeded(BaseException):
    """A formula wants more of counted cycles than is at hand, so they are gathered again for it.

    This is no Exception, so that it passes through a plugin's own handlers.
    """


class StressBatch:
    """StressBatch of any lengths: number i is `samples[offsets[i] : offsets[i + 1]]`."""

    _scaled_from: "tuple[StressBatch, Floats] | None" = None

    def __init__(
        self, samples: Floats, offsets: Ints, points: Ints, field_shape: tuple[int, ...]
    ) -> None:
        self.paths = _core.Paths(samples, offsets)
        self._samples, self._starts, self.lengths = samples, offsets[:-1], np.diff(offsets)
        self._points, self._field_shape = points, field_shape
        self._taken_from: tuple[StressBatch, Ints] | None = None

    @classmethod
    def of(cls, chunk: Chunk) -> Self:
        points, steps, _ = (stress := chunk.stress).shape
        offsets = np.arange(points + 1) * steps
        return cls(stress.reshape(-1, 6), offsets, chunk.points, chunk.field_shape)

    @classmethod
    def single(cls, history: Floats) -> Self:
        return cls.of(Chunk(history[None], np.zeros(1, np.int64), ()))

    def __len__(self) -> int:
        return len(self.lengths)

    def place(self, index: int) -> str:
        """Words for the user's point that history `index` belongs to."""
        return name_point(self._points[index], self._field_shape)

    def take(self, indices: Ints) -> "StressBatch":
        """Some of the histories, which share the invariants of the whole batch."""
        taken = object.__new__(StressBatch)
        taken.paths = self.paths.take(indices)
        taken._samples, taken._field_shape = self._samples, self._field_shape
        taken._starts, taken.lengths = self._starts[indices], self.lengths[indices]
        taken._points, taken._taken_from = self._points[indices], (self, indices)
        return taken

    def scaled(self, factors: Floats) -> "StressBatch":
        """Each history times a positive factor, sharing the samples. Do not `take` from it."""
        scaled = self.take(np.arange(len(self)))
        scaled.paths, scaled._taken_from, scaled._scaled_from = (
            self.paths.scaled(factors),
            None,
            (self, factors),
        )
        return scaled

    def pieces(self, samples: Floats, lengths: Ints) -> "StressBatch":
        """Cycles cut from the one history in this batch."""
        points = np.broadcast_to(self._points, len(lengths))
        return StressBatch(samples, np.r_[0, np.cumsum(lengths)], points, self._field_shape)

    def with_stress(self, stress: Floats) -> "StressBatch":
        """Other stresses at the same points."""
        return StressBatch.of(Chunk(stress, self._points, self._field_shape))

    @cached_property
    def stress(self) -> Floats:
        """(points, steps, 6), read-only."""
        if self._scaled_from:
            return np.asarray(self._scaled_from[0].stress * self._scaled_from[1][:, None, None])
        steps = self.lengths[0]
        if (self.lengths != steps).any():
            raise TensorsNeeded
        if self._taken_from:
            stress = self._samples[self._starts[:, None] + np.arange(steps)]
        else:
            stress = self._samples.reshape(len(self), steps, 6)
        stress.flags.writeable = False
        return stress

    @cached_property
    def ball(self) -> tuple[Floats, ...]:
        if self._taken_from:
            whole, indices = self._taken_from
            return tuple(part[indices] for part in whole.ball)
        return self.paths.smallest_balls()

    @cached_property
    def hydrostatic_extremes(self) -> Floats:
        return self.paths.hydrostatic_extremes()


class Invariants:
    """A stress cycle at many points. Each quantity has shape (points,) unless it says otherwise."""

    def __init__(self, batch: StressBatch) -> None:
        self._batch = batch

    @property
    def stress(self) -> Floats:
        """(points, steps, 6), read-only."""
        return self._batch.stress

    @property
    def deviatoric_amplitude(self) -> Floats:
        """Ja: the radius of the smallest ball round the deviatoric path, in the norm √J2."""
        return self._batch.ball[0].copy()

    @property
    def deviatoric_mean(self) -> Floats:
        """Jm: the distance of that ball's centre."""
        return self._batch.ball[1].copy()

    @property
    def hydrostatic_min(self) -> Floats:
        return np.array(self._batch.hydrostatic_extremes[0])

    @property
    def hydrostatic_max(self) -> Floats:
        return np.array(self._batch.hydrostatic_extremes[1])

    @property
    def hydrostatic_amplitude(self) -> Floats:
        """Half the range."""
        return (self.hydrostatic_max - self.hydrostatic_min) / 2

    @property
    def hydrostatic_mean(self) -> Floats:
        """The middle of the range."""
        return (self.hydrostatic_max + self.hydrostatic_min) / 2

    @property
    def mean_stress(self) -> Floats:
        """(points, 6): the centre of the deviatoric ball plus the hydrostatic mean."""
        mean = self._batch.ball[2].copy()
        mean[:, :3] += self.hydrostatic_mean[:, None]
        return mean
