"""Draws the usage that `multiax run job.toml` has written, as in docs/shaft.png."""

from pathlib import Path

import meshioplusplus
import numpy as np
from matplotlib.figure import Figure

HERE = Path(__file__).parent

mesh = meshioplusplus.read(HERE / "results" / "shaft.vtu")
x, y, z = mesh.points.T
usage = mesh.point_data["findley_usage"]

# The near half of the surface, seen along z: at each station, the nodes farthest from the axis.
radius = np.hypot(y, z)
stations, station_of = np.unique(x.round(6), return_inverse=True)
outline = np.array([radius[station_of == i].max() for i in range(len(stations))])
seen = (radius > outline[station_of] - 1e-4) & (z > -1e-6)

figure = Figure(figsize=(9, 2.9), layout="constrained")
ax = figure.add_subplot(
    aspect="equal", xlabel="x, mm", ylabel="y, mm", xlim=(-40, 40), ylim=(-12, 12)
)
filled = ax.tricontourf(x[seen], y[seen], usage[seen], levels=np.linspace(0, 1, 21), cmap="turbo")
for side in (1, -1):
    ax.fill_between(stations, side * outline, side * 12, color="white", lw=0)
    ax.plot(stations, side * outline, "k", lw=0.8)
hot = np.nanargmax(usage)
ax.annotate(
    f"{usage[hot]:.2f}", (x[hot], y[hot]), (x[hot], 1.35 * y[hot]), ha="center", va="center"
)
ax.set_title("A grooved shaft in bending and torsion, out of phase")
figure.colorbar(filled, label="usage by Findley", shrink=0.8, ticks=np.linspace(0, 1, 6))
figure.savefig(HERE / "results" / "shaft.png", dpi=110)
