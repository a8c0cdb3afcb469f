"""A part's surface, coloured by a result: as a picture, and as a view that can be turned."""

import base64
import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.normals import unit_normals
from .._base.numbers import Floats
from .._base.optional import optional
from .._job.outside import Outside, outside_of
from .canvas import axes, literal

_COLOURS, _NO_RESULT = "YlOrRd", "#c4c8cc"
_DECADES = 4  # of life, from the shortest


@dataclass(frozen=True)
class Scale:
    """Colours run from 0 to 1, the worst."""

    shades: Floats
    ticks: Floats
    labels: list[str]


def scale_of(values: Floats, low_is_worst: bool) -> Scale:
    from matplotlib.ticker import MaxNLocator

    if not low_is_worst:
        finite = values[np.isfinite(values)]
        low, high = min(finite.min(initial=0), 0), finite.max(initial=0) or 1
        marks = np.asarray(MaxNLocator(5).tick_values(low, high))
        marks = marks[(marks >= low) & (marks <= high)]
        shades, ticks = (np.clip((x - low) / (high - low), 0, 1) for x in (values, marks))
        return Scale(shades, ticks, [f"{mark:g}" for mark in marks])
    known = values[(values > 0) & np.isfinite(values)]
    shortest = np.log10(known.min()) if len(known) else 0
    powers = np.arange(np.ceil(shortest), shortest + _DECADES)
    with np.errstate(divide="ignore", invalid="ignore"):
        shades = np.clip(1 - (np.log10(values) - shortest) / _DECADES, 0, 1)
    labels = [f"{10**p:,g}" if abs(p) < 6 else f"1e{p:.0f}" for p in powers]
    return Scale(shades, 1 - (powers - shortest) / _DECADES, labels)


def part(
    model: Any,
    values: ArrayLike,
    *,
    label: str = "",
    lives: bool = False,
    view: ArrayLike | None = None,
    ax: Any = None,
) -> Any:
    """A model's surface, coloured by a value for each of its points. Returns the axes.

    With `lives`, the scale is logarithmic and short is dark. `view` points from the part to the
    eye, and is by default from the side of the worst point.
    """
    ax = axes(ax, (7, 4))
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import Normalize

    scale = scale_of(np.ma.filled(np.ma.asarray(values, float), np.nan), lives)
    outside, colours = (
        outside_of(model, scale.shades),
        colormaps[_COLOURS].with_extremes(bad=_NO_RESULT),
    )
    frame = _frame(outside, None if view is None else unit_normals(view, "view")[0])
    seen = (outside.points - outside.points.mean(axis=0)) @ frame.T
    if len(outside.triangles):
        corners = outside.triangles[np.argsort(seen[outside.triangles, 2].mean(axis=1))]
        a, b, c = seen[corners].swapaxes(0, 1)
        normals = np.cross(b - a, c - a)
        light = np.abs(normals @ [0.2, 0.4, 0.89]) / (np.linalg.norm(normals, axis=1) + 1e-300)
        paint = colours(np.fmax.reduce(outside.values[corners], axis=1))[:, :3]
        paint *= 0.55 + 0.45 * light[:, None]
        ax.add_collection(PolyCollection(seen[corners, :2], fc=paint, ec=paint, lw=0.3))
        ax.autoscale_view()
    else:
        order = np.argsort(np.nan_to_num(outside.values, nan=-1))
        ax.scatter(*seen[order, :2].T, 12, colours(outside.values[order]))
    ax.set(aspect="equal")
    ax.set_axis_off()
    bar = ax.figure.colorbar(ScalarMappable(Normalize(0, 1), colours), ax=ax, shrink=0.8)
    bar.set_ticks(scale.ticks, labels=scale.labels)
    bar.set_label(literal(label))
    return ax


def _frame(outside: Outside, eye: Floats | None) -> Floats:
    """Right, up and towards the eye, with the part's length across the picture."""
    offsets = outside.points - outside.points.mean(axis=0)
    squares, vectors = np.linalg.eigh(offsets.T @ offsets)
    thin, middle, long = vectors.T
    if eye is None:
        worst = offsets[np.nan_to_num(outside.values, nan=-1).argmax()]
        side = worst - long * (worst @ long)
        is_flat = squares[0] < 0.2 * squares[1] or not np.linalg.norm(side) > 1e-6 * squares[
            2
        ] ** 0.5 / len(offsets)
        side = thin * (-1 if worst @ thin < 0 else 1) if is_flat else side / np.linalg.norm(side)
        eye = side + 0.25 * long + 0.25 * np.cross(side, long)
        eye = eye / np.linalg.norm(eye)
    right = long if abs(long @ eye) < 0.95 else middle
    right = right - eye * (right @ eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(eye, right), eye])


def view_library() -> str:
    return f"<script>{optional('plotly.offline', 'plot', 'a report').get_plotlyjs()}</script>\n"


def view_script(element: str, outside: Outside, scale: Scale, spots: Floats) -> str:
    """Draws into the element with this id. Only numbers go in: Plotly reads text as markup."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    low, high = outside.points.min(axis=0), outside.points.max(axis=0)
    size = (high - low).max() or 1

    def placed(points: Floats) -> dict[str, Any]:
        columns = ((points - (low + high) / 2) / size).T
        return {axis: _packed(column, "f4") for axis, column in zip("xyz", columns, strict=True)}

    def mesh(triangles: Any) -> dict[str, Any]:
        corners = {
            key: _packed(column, "u4") for key, column in zip("ijk", triangles.T, strict=True)
        }
        lighting = {"ambient": 0.7, "diffuse": 0.5, "specular": 0, "facenormalsepsilon": 0}
        return {"type": "mesh3d", "flatshading": True, "lighting": lighting, **corners}

    # The lowest stretch of the scale is the grey of points without a result.
    steps = [[(0.02 + s) / 1.02, to_hex(colormaps[_COLOURS](s))] for s in np.linspace(0, 1, 9)]
    bar = {"tickvals": scale.ticks.tolist(), "ticktext": scale.labels, "thickness": 14, "len": 0.85}
    paint = {"colorscale": [[0, _NO_RESULT], *steps], "cmin": -0.02, "cmax": 1, "colorbar": bar}
    shades = _packed(np.nan_to_num(outside.values, nan=-0.02), "f4")
    body: dict[str, Any] = {"type": "scatter3d", "mode": "markers"}
    if len(outside.triangles):
        body = mesh(outside.triangles) | paint | {"intensity": shades}
    else:
        body["marker"] = paint | {"color": shades, "size": 3, "showscale": True}
    frame = _frame(outside, None)
    _, height, depth = np.ptp(outside.points @ frame.T, axis=0) / size
    distance = max(0.7, 1.15 * height + 0.45 * depth)  # at which all of it is in sight
    pin = {"bgcolor": "white", "bordercolor": "#124", "ay": -60, "font": {"size": 15}}
    pins = [
        dict(zip("xyz", spot, strict=True)) | pin | {"text": str(i), "ax": 30 * (i % 5) - 60}
        for i, spot in enumerate(((spots - (low + high) / 2) / size).tolist(), 1)
    ]
    traces = [body | placed(outside.points)]
    hidden = {"visible": False, "range": [-0.6, 0.6]}
    camera = {
        "eye": dict(zip("xyz", distance * frame[2], strict=True)),
        "up": dict(zip("xyz", frame[1], strict=True)),
    }
    scene = {"xaxis": hidden, "yaxis": hidden, "zaxis": hidden, "aspectmode": "cube"}
    layout = {
        "scene": scene
        | {"camera": camera, "dragmode": "orbit", "hovermode": False, "annotations": pins[::-1]},
        "margin": dict.fromkeys("lrtb", 0),
        "showlegend": False,
    }
    options = {"responsive": True, "displayModeBar": False}
    arguments = ",".join(map(json.dumps, (element, traces, layout, options)))
    return f"<script>drawPart({arguments})</script>\n"


# A narrow screen needs the eye farther back.
VIEW_HELPER = """<script>function drawPart(id, traces, layout, options) {
  const box = document.getElementById(id), eye = layout.scene.camera.eye;
  const back = Math.max(1, 2.1 * box.clientHeight / box.clientWidth);
  for (const axis in eye) eye[axis] *= back;
  Plotly.newPlot(box, traces, layout, options);
}</script>
"""


def _packed(values: Any, kind: str) -> dict[str, str]:
    return {"dtype": kind, "bdata": base64.b64encode(values.astype(f"<{kind}").tobytes()).decode()}
