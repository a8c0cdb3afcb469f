"""The stresses on a set of planes, each computed when a formula first reads it."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.cancel import stop_if_cancelled
from .._base.numbers import Floats, Ints
from .._loads.batch import Invariants, StressBatch
from .._plugins.plugin import ContractError, checked_shape
from .sphere import in_plane_axes, traction_weights

Formula: TypeAlias = Callable[["Planes"], ArrayLike]


class Planes:
    """Stresses on planes, as arrays of shape (planes, points) unless stated otherwise.

    Points come last, so that constants and invariants broadcast against everything here. The planes
    differ between points and between calls, and some entries are padding: a formula must treat
    each (plane, point) on its own.
    """

    def __init__(
        self, batch: StressBatch, normals: Floats, counts: Ints | None = None, slack: float = 0
    ) -> None:
        # Inside, arrays are (points, planes), which is how the core reads and writes them.
        self._batch, self._normals, self._slack = batch, normals, slack
        self._shape = (len(batch), normals.shape[2])
        self._counts = np.full(len(batch), normals.shape[2]) if counts is None else counts
        self._known: dict[str, Floats] = {}
        self._reads: set[str] = set()
        self._taken_from: tuple[Planes, Ints] | None = None

    @property
    def shear_amplitude(self) -> Floats:
        """τa: the radius of the smallest circle round the shear path."""
        return self._read("shear_amplitude")

    @property
    def shear_mean(self) -> Floats:
        """τm: the distance of that circle's centre."""
        return self._read("shear_mean")

    @property
    def normal_amplitude(self) -> Floats:
        """σa: half the range of the normal stress."""
        return self._read("normal_amplitude")

    @property
    def normal_mean(self) -> Floats:
        """σm: the middle of that range."""
        return self._read("normal_mean")

    @property
    def normal_max(self) -> Floats:
        return self._read("normal_max")

    @property
    def normal_min(self) -> Floats:
        return self._read("normal_min")

    def peak(
        self, *, shear: ArrayLike = 0.0, normal: ArrayLike = 0.0, hydrostatic: ArrayLike = 0.0
    ) -> Floats:
        """The maximum over time of shear τa(t) + normal σa(t) + hydrostatic P(t).

        τa(t) is the distance from the circle's centre, and σa(t) is σ(t) - σm.
        """
        self._reads.add("peak")
        return self._peak(*map(self._spread, (shear, normal, hydrostatic))).T

    def shear_amplitude_along(self, degrees: ArrayLike) -> Floats:
        """Half the range of the shear at this angle from the first axis of `shear_history`.

        That axis is arbitrary, so a formula must treat all angles alike.
        """
        self._reads.add("resolved")
        angle = np.radians(degrees)
        direction = self._spread(np.cos(angle)), self._spread(np.sin(angle))
        return np.asarray(_core.resolved_shear(*self._arguments(), *direction)[0].T)

    @property
    def invariants(self) -> Invariants:
        """What `cycle` offers apart from its reductions, such as `hydrostatic_max`."""
        return Invariants(self._batch)

    @property
    def normal(self) -> Floats:
        """(3, planes, points): the unit normals, of either sign."""
        self._reads.add("normal")
        return np.broadcast_to(self._normals, (3, *self._shape)).swapaxes(1, 2)

    @property
    def normal_history(self) -> Floats:
        """(steps, planes, points): σ(t)."""
        return self._project(self._normals)

    @property
    def shear_history(self) -> Floats:
        """(2, steps, planes, points): the shear vector, on two perpendicular axes in the plane."""
        return np.stack([self._project(axis) for axis in in_plane_axes(self._normals)])

    @property
    def hydrostatic_history(self) -> Floats:
        """(steps, 1, points): P(t)."""
        self._reads.add("history")
        return np.asarray(self._batch.stress[..., :3].mean(axis=-1).T[:, None])

    def _spread(self, values: ArrayLike) -> Floats:
        return np.broadcast_to(np.asarray(values, float), self._shape[::-1]).T

    def _peak(self, shear: Floats, normal: Floats, hydrostatic: Floats) -> Floats:
        peak, *others = _core.peak_stress(*self._arguments(), shear, normal, hydrostatic)
        names = ("shear_amplitude", "normal_amplitude", "normal_mean")
        self._known = dict(zip(names, others, strict=True)) | self._known
        return np.asarray(peak)

    def _project(self, directions: Floats) -> Floats:
        self._reads.add("history")
        weights = traction_weights(self._normals, directions)
        return _core.project(self._batch.stress, weights).T

    def _arguments(self) -> tuple[_core.Paths, Floats, Ints, float]:
        return self._batch.paths, self._normals, self._counts, self._slack

    def _read(self, name: str) -> Floats:
        self._reads.add(name)
        return self._quantity(name).copy().T  # a formula may work in place

    def _quantity(self, name: str) -> Floats:
        known = self._known
        if name in known:
            return known[name]
        if self._taken_from:
            whole, indices = self._taken_from
            known[name] = whole._quantity(name)[indices]
        elif name == "shear_amplitude":
            (known[name],) = _core.shear_stress(*self._arguments(), False)
        elif name == "shear_mean":
            amplitude, known[name] = _core.shear_stress(*self._arguments(), True)
            known.setdefault("shear_amplitude", amplitude)
        elif name == "normal_max":
            known[name] = self._quantity("normal_mean") + self._quantity("normal_amplitude")
        elif name == "normal_min":
            known[name] = self._quantity("normal_mean") - self._quantity("normal_amplitude")
        else:
            known["normal_amplitude"], known["normal_mean"] = _core.normal_stress(
                *self._arguments()
            )
        return known[name]

    def _take(self, batch: StressBatch, indices: Ints) -> "Planes":
        """These planes at some of the points, reusing whatever is computed for all of them."""
        normals = self._normals if self._normals.shape[1] == 1 else self._normals[:, indices]
        taken = Planes(batch, normals, self._counts[indices], self._slack)
        taken._taken_from = (self, indices)
        return taken

    def _apply(self, formula: Formula) -> Floats:
        """The formula's checked values, as (points, planes)."""
        stop_if_cancelled()
        self._reads = set()
        values: Floats = checked_shape(formula(self), self._shape[::-1], "(planes, points)").T
        if np.isnan(values.max()):
            faults = np.argwhere(
                np.isnan(values) & (np.arange(self._shape[1]) < self._counts[:, None])
            )
            for point, plane in faults[:1]:
                normal = ", ".join(f"{n:.3f}" for n in self.normal[:, plane, point])
                raise ContractError(
                    f"returned NaN{self._batch.place(point)} on the plane ({normal})"
                )
        return values
