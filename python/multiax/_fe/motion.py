"""What a model's displacements tell of its stress: whether it fits them, and whether it turns.

In an elastic, isotropic body the deviators of stress and strain have the same direction. Stress in
other axes, or with its components in another order, has not. That needs no elastic constant.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from .._base.numbers import Floats
from .._loads.stress import COMPONENTS, as_tensors
from .account import Check
from .deformation import Patch, sample_of
from .mesh import Mesh, in_space
from .turning import degrees_turned, nearest_rotation, to_global

DISPLACEMENTS, ROTATION = "displacements", "rotation"
LEAST_TURN = 2.0  # degrees. Under it, turning cannot be told from the strains of a metal

_SAMPLE = 1000  # cells
_CLEAR_TURN = 10.0
_LEAST_AGREEMENT = 0.7  # the cosine between the two deviators
_DIGITS = 1e-4  # strains under this share of the displacement over a cell's size are round-off
# The other orders in which solvers write the same six numbers.
_SHEAR_ORDERS = [(0, 1, 2, *shear) for shear in permutations((3, 4, 5))][1:]
_TENSOR6 = (0, 3, 5, 1, 4, 2)
_OTHER_ORDERS = [*_SHEAR_ORDERS, _TENSOR6, tuple(np.argsort(_TENSOR6).tolist())]


@dataclass(frozen=True)
class _Evidence:
    """Of some cells in one step."""

    patch: Patch
    stress: Floats  # (cells, 6), at their centres
    weights: Floats  # the size of its deviator; 0 where stress or strain cannot be trusted
    gradient: Floats  # of the deformation
    degrees: Floats
    small_strain: Floats
    finite_strain: Floats

    def agreement(self, stress: Floats, strain: Floats) -> float:
        """The sum of the weighted cosines."""
        a, b = self.patch.deviator(as_tensors(stress)), self.patch.deviator(strain)
        cosines = (a * b).sum(axis=(1, 2)) / np.maximum(_size(a) * _size(b), 1e-300)
        return float(np.nansum(self.weights * cosines))


class Motion:
    """Of one model, over all its files and steps."""

    def __init__(self) -> None:
        self.points: Floats | None = None  # as in the first step
        self._sample: list[Patch] = []
        self._axes: str | None = None
        self._is_moving = False  # the points of its files are the deformed ones
        self._turn = self._unclear_turn = 0.0
        # The weight, and the agreement as read and in each other order, for each step.
        self._still: list[Floats] = []
        # The weight, and the agreement as read and when turned back, over the steps that turn.
        self._turned = np.zeros(3)

    def displacement_of(self, mesh: Mesh, stored: Floats | None) -> Floats | None:
        points = in_space(mesh.points)
        if self.points is None:
            self.points = points
        if points.shape != self.points.shape:
            return None
        if np.abs(points - self.points).max() > 1e-4 * np.ptp(self.points, axis=0).max():
            self._is_moving = True
        return points - self.points if self._is_moving else stored

    def add(self, mesh: Mesh, stored: Floats | None, stress_of: Callable[[Patch], Floats]) -> None:
        """`stress_of` gives (cells, places in each, 6)."""
        displacement = self.displacement_of(mesh, stored)
        if displacement is None or self.points is None:
            return
        self._axes = mesh.axes
        self._sample = self._sample or sample_of(self.points, mesh.cells, _SAMPLE)
        if not self._sample:
            return
        with np.errstate(all="ignore"):
            found = [_evidence(patch, displacement, stress_of(patch)) for patch in self._sample]
            if self._turns(found, mesh.has_large_rotations):
                self._turned += sum(map(_fit_of_turning, found))
            else:
                self._still.append(np.sum(list(map(_fit_of_orders, found)), axis=0))

    def _turns(self, found: list[_Evidence], is_stated: bool) -> bool:
        """A linear analysis may show any rotation, but stretches the body as it does so."""
        degrees = np.concatenate([each.degrees for each in found])
        if not (is_turned := degrees > LEAST_TURN).any():
            return False
        small = np.concatenate([_size(each.small_strain) for each in found])[is_turned].sum()
        finite = np.concatenate([_size(each.finite_strain) for each in found])[is_turned].sum()
        if is_stated or finite < 0.5 * small:
            self._turn = max(self._turn, degrees.max())
            return True
        if finite < small and degrees.max() > _CLEAR_TURN:
            self._unclear_turn = max(self._unclear_turn, degrees.max())
        return False

    @property
    def must_turn_stress(self) -> bool:
        """The body turns, and its stress is in axes that do not."""
        return bool(self._turn) and self._axes_shown() in ("global", None)

    def _axes_shown(self) -> str | None:
        """By the strain if that tells, and otherwise by the file."""
        weight, as_read, turned_back = self._turned
        if weight and not self._is_moving:
            if _fits_better(turned_back / weight, as_read / weight):
                return "global"
            if _fits_better(as_read / weight, turned_back / weight):
                return "material"
        return self._axes

    def checks(self, order: list[str] | None) -> Iterator[Check]:
        """`order` is that in which six columns were read, if no names vouch for it."""
        if self._turn:
            yield self._of_turning()
        elif self._unclear_turn:
            yield Check(
                ROTATION,
                False,
                f"the body may turn by {self._unclear_turn:.0f}°. If so, the stress that its "
                "material feels is not the one in fixed axes, which is judged",
            )
        if self._axes != "local" and not self._is_moving and (check := self._of_strain(order)):
            yield check

    def _of_turning(self) -> Check:
        turn, axes = f"the body turns by up to {self._turn:.0f}°", self._axes_shown()
        if axes in ("global", "material"):
            return Check(ROTATION, True, f"{turn}, and the stress is in axes that turn with it")
        fate = "is judged as it is" if axes else "is taken to be in fixed axes, and turned back"
        return Check(
            ROTATION,
            False,
            f"{turn}, and nothing tells whether the axes of the stress turn with it. It {fate}",
        )

    def _of_strain(self, order: list[str] | None) -> Check | None:
        weights = [step[0] for step in self._still] + [self._turned[0]]
        steps = [step[1:] / step[0] for step in self._still if step[0] > 0.05 * max(weights)]
        for fits in steps if order else ():
            if fits[1:].max() > fits[0] + 0.02 and _fits_better(fits[1:].max(), fits[0], 0.25):
                return self._of_order(order or [])
        found = [fits[0] for fits in steps]
        if self._turned[0] > 0.05 * max(weights):
            found.append(self._turned[1 + self.must_turn_stress] / self._turned[0])
        if not found:
            return None
        # Yielding spoils the agreement in some steps, and wrong axes in all.
        angle = f"{np.degrees(np.arccos(np.clip(max(found), -1, 1))):.0f}°"
        if max(found) >= _LEAST_AGREEMENT:
            return Check(DISPLACEMENTS, True, f"the stress points along the strain, within {angle}")
        return Check(
            DISPLACEMENTS,
            False,
            f"the stress points {angle} away from the strain. It may be in local axes, or its "
            "components in another order. If the material is not elastic and isotropic, or has "
            "an initial stress, that explains it",
        )

    def _of_order(self, order: list[str]) -> Check:
        best = _OTHER_ORDERS[int(np.sum(self._still, axis=0)[2:].argmax())]
        renamed = {COMPONENTS[old]: COMPONENTS[new] for new, old in enumerate(best)}
        better = ",".join(renamed[name] for name in order)
        return Check(
            DISPLACEMENTS,
            False,
            f"the stress fits the strain better with order='{better}'. If that is not its order, "
            "it may be in local axes",
        )


def _evidence(patch: Patch, displacement: Floats, stress: Floats) -> _Evidence:
    gradient = patch.gradient(displacement)
    transposed = gradient.swapaxes(1, 2)
    small = patch.in_plane((gradient + transposed) / 2 - np.eye(3))
    finite = patch.in_plane((transposed @ gradient - np.eye(3)) / 2)
    is_given = ~np.isnan(stress).any(axis=2, keepdims=True)
    stress = np.where(is_given, stress, 0)
    centre = stress.sum(axis=1) / is_given.sum(axis=1)
    weights = _size(patch.deviator(as_tensors(centre)))
    # Where a cell is mostly bent, its centre bears too little to tell.
    is_even = weights > 0.5 * _size(as_tensors(stress - _pressure(stress))).max(axis=1)
    round_off = np.abs(displacement[patch.nodes]).max(axis=(1, 2)) * _size(patch.slopes) * _DIGITS
    strain = np.minimum(_size(patch.deviator(small)), _size(patch.deviator(finite)))
    weights = np.where(is_even & (strain > round_off), weights, 0)
    degrees = degrees_turned(nearest_rotation(gradient))
    return _Evidence(patch, centre, weights, gradient, degrees, small, finite)


def _fit_of_orders(found: _Evidence) -> Floats:
    orders = [range(6), *_OTHER_ORDERS]
    fits = [found.agreement(found.stress[:, list(order)], found.small_strain) for order in orders]
    return np.array([found.weights.sum(), *fits])


def _fit_of_turning(found: _Evidence) -> Floats:
    turned_back = to_global(found.stress, nearest_rotation(found.gradient).swapaxes(1, 2))
    fits = [found.agreement(stress, found.finite_strain) for stress in (found.stress, turned_back)]
    return np.array([found.weights.sum(), *fits])


def _fits_better(cosine: float, other: float, share: float = 0.5) -> bool:
    return cosine > 0.9 and cosine > other + 0.002 and 1 - cosine < share * (1 - other)


def _pressure(stress: Floats) -> Floats:
    return np.asarray(stress[..., :3].mean(axis=-1, keepdims=True) * [1, 1, 1, 0, 0, 0])


def _size(tensors: Floats) -> Floats:
    return np.asarray(np.sqrt((tensors**2).sum(axis=(-1, -2))))
