"""A comparison as one HTML page that needs no other file."""

import base64
import html
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from .._base.errors import MultiaxError, muted
from .._base.optional import optional
from .._compare.comparison import Comparison
from .._cracks.plane_map import plane_map
from .._plugins.criterion import Criterion
from .._version import __version__
from .comparison_plots import HISTOGRAMS_PER_ROW, error_histograms, lives, ranking
from .comparison_tables import details
from .strength_plots import (
    haigh,
    haigh_points,
    shear_path,
    sn_curves,
    strength_curve,
    torsion_points,
)
from .text_table import as_html

_BEST = 4  # criteria drawn as curves
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1.5em 0; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600; white-space: nowrap }
th, td { padding: 0.1em 0.7em } th { border-bottom: 1px solid }
tbody tr:nth-child(even) { background: #f2f2f2 }
img { max-width: 100%; vertical-align: top } p { margin: 0.4em 0 }
"""


def render(comparison: Comparison) -> str:
    optional("matplotlib", "plot", "an HTML report")
    sections = []
    for name in comparison.datasets:
        with muted():
            pictures = "\n".join(_pictures(comparison, name))
        tables = as_html(details(comparison, name))
        sections.append(f"<h2>{html.escape(name)}</h2>\n{tables}\n{pictures}")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>Fatigue criteria side by side</title><style>{_STYLE}</style></head><body>\n"
        f"<h1>Fatigue criteria side by side</h1>\n<p>By multiax {__version__}. A positive error "
        "index is "
        "conservative; “unsafe” is the share of negative ones.</p>\n"
        + "\n".join(sections)
        + "\n</body></html>\n"
    )


def _pictures(comparison: Comparison, name: str) -> Iterator[str]:
    dataset = comparison.datasets[name]
    leading = {r.measure: r for r in comparison.rankings[::-1] if r.dataset == name}
    if not leading:
        return
    first = next(r for r in comparison.rankings if r.dataset == name)
    methods = [comparison.methods[label] for label in first.figures]
    best = [method for method in methods if isinstance(method, Criterion)][:_BEST]
    yield from _picture("ranking", ranking, comparison, name, size=(7, 1.6 + 0.26 * len(methods)))
    if "error_index" in leading:
        rows = -(-len(comparison.methods) // HISTOGRAMS_PER_ROW)
        size = (11, 0.6 + 1.6 * rows)
        yield from _picture(
            "error histograms", error_histograms, comparison, name, size=size, key="figure"
        )
        # The material with the most tests that each picture can show.
        for draw, points in ((strength_curve, torsion_points), (haigh, haigh_points)):
            counts = {
                m: len(points([t for t in dataset.tests if t.material.name == m]))
                for m in dataset.materials
            }
            material = dataset.materials[max(counts, key=counts.__getitem__)]
            tests = [test for test in dataset.tests if test.material == material]
            yield from _picture(draw.__name__.replace("_", " "), draw, material, best, tests=tests)
    if "life_ratio" in leading:
        yield from _picture("predicted and observed lives", lives, comparison, name)
    for curves in {t.material.name: t.curves for t in dataset.tests if t.curves}.values():
        yield from _picture("S-N curves", sn_curves, curves)

    test = max(dataset.tests, key=lambda test: ("out of phase" in test.kinds, len(test.kinds)))
    for method in methods:
        with suppress(MultiaxError):
            planes = plane_map(test.load, test.material, method)
            title = f"{method.name} on test {test.name}"
            yield from _picture(f"plane map, {title}", planes.plot, size=(5.4, 5.4), title=title)
            normal = planes.normals[planes.values.argmax()]
            yield from _picture(
                f"shear path, {title}", shear_path, test.load, normal, size=(5.4, 5.4)
            )
            break


def _picture(
    description: str,
    draw: Callable[..., Any],
    *arguments: Any,
    size: tuple[float, float] = (5.4, 4.2),
    key: str = "ax",
    title: str = "",
    **options: Any,
) -> Iterator[str]:
    """An <img>, or a line on why there is none."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    try:
        draw(*arguments, **options, **{key: figure.add_subplot() if key == "ax" else figure})
    except MultiaxError as error:
        yield f"<p>No {html.escape(description)}: {html.escape(str(error))}</p>"
        return
    if title:
        figure.suptitle(title, parse_math=False)
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=150)
    data = base64.b64encode(buffer.getvalue()).decode()
    attributes = f'alt="{html.escape(description)}" width="{size[0] * 100:.0f}"'
    yield f'<img {attributes} src="data:image/png;base64,{data}">'
