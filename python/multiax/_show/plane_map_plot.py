"""The picture of a plane map."""

from typing import Any

import numpy as np

from .._base.numbers import Floats
from .._cracks.plane_map import PlaneMap
from .canvas import axes, key_below, literal


def plot_plane_map(plane_map: PlaneMap, ax: Any, title: str) -> Any:
    ax = axes(ax, (6.4, 5.4))
    # The grid is the pole, then rows of equal polar angle. Azimuth 180° is azimuth 0°, upside down.
    count = round(np.sqrt(len(plane_map.values)) + 0.5)
    pole = np.full((1, count), plane_map.values[0])
    table = np.r_[pole, plane_map.values[1:].reshape(count - 1, count), pole]
    angles = np.linspace(0, 180, count + 1)
    filled = ax.contourf(
        angles, angles, np.ma.masked_invalid(np.c_[table, table[::-1, 0]]), levels=20
    )
    ax.figure.colorbar(filled, ax=ax, shrink=0.7, label=literal(plane_map.quantity))

    rings = [peak.ring for peak in plane_map.peaks if peak.ring is not None]
    marks = {
        "ring of critical planes": (np.concatenate(rings) if rings else [], ".", 3, "red"),
        "its average normal": (
            [p.normal for p in plane_map.peaks if p.ring is not None],
            "P",
            9,
            "white",
        ),
        "critical plane": ([p.normal for p in plane_map.peaks if p.ring is None], "*", 14, "red"),
        "another peak": ([p.normal for p in plane_map.secondary_peaks], "o", 6, "white"),
    }
    for label, (normals, marker, size, colour) in marks.items():
        if len(normals):
            edge = "none" if marker == "." else "black"
            ax.plot(
                *_angles(np.array(normals)),
                marker,
                ms=size,
                mfc=colour,
                mec=edge,
                label=label,
                clip_on=False,
            )
    ticks = range(0, 181, 30)
    ax.set(xlabel="azimuth of the normal from x (°)", ylabel="angle of the normal from z (°)")
    ax.set(xticks=ticks, yticks=ticks, aspect="equal")
    if plane_map.peaks:
        key_below(ax, 2)
    ax.set_title(literal(title or f"{plane_map.quantity.capitalize()} on all planes"), fontsize=11)
    return ax


def _angles(normals: Floats) -> tuple[Floats, Floats]:
    x, y, z = np.where(normals[:, 1:2] < -1e-6, -normals, normals).T
    return np.degrees(np.arctan2(np.abs(y), x)), np.degrees(np.arccos(np.clip(z, -1, 1)))
