"""Pictures of a comparison."""

from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest
from .._compare.comparison import Comparison
from .._compare.ranking import Ranking
from .canvas import axes, literal, new_figure

HISTOGRAMS_PER_ROW = 5
_WIDEST_ERROR = 40
_MOST_LIFE_SERIES = 6
_MEASURES = {
    "error_index": "error index: mean, standard deviation and range",
    "life_ratio": "geometric mean of the life ratio",
    "plane_angle": "mean angle to the observed plane (°)",
}


def ranking(comparison: Comparison, dataset: str | None = None, *, ax: Any = None) -> Any:
    """The main ranking on a dataset, best at the top. Returns the axes."""
    ranked = _rankings(comparison, dataset)[0]
    ax, figures = axes(ax), list(ranked.figures.values())
    rows = np.arange(len(figures))
    if ranked.measure == "error_index":
        mean, std, low, high = ([f[key] for f in figures] for key in ("mean", "std", "min", "max"))
        ax.axvspan(-10, 10, color="0.93")
        ax.axvline(0, color="0.4", lw=0.8)
        ax.hlines(rows, low, high, color="0.6", lw=1)
        ax.errorbar(mean, rows, xerr=np.nan_to_num(std), fmt="o", ms=5, elinewidth=3, mfc="white")
        ax.set_xlim(max(min(*low, -12), -60) - 2, min(max(*high, 12), 60) + 2)
    else:
        ax.barh(rows, [min(next(iter(f.values())), 1e3) for f in figures])
    ax.set_yticks(rows, [literal(name) for name in ranked.figures])
    ax.set(xlabel=_MEASURES[ranked.measure], ylim=(len(rows) - 0.4, -0.6))
    ax.set_title(literal(f"{ranked.dataset}, {ranked.tests} tests"))
    return ax


def error_histograms(
    comparison: Comparison, dataset: str | None = None, *, figure: Any = None
) -> Any:
    """One histogram a criterion, with the unsafe side in red. Returns the figure."""
    errors = _series(comparison, dataset, "error_index", "error_index")
    columns = min(HISTOGRAMS_PER_ROW, len(errors))
    rows = -(-len(errors) // columns)
    figure = figure or new_figure((1 + 2 * columns, 0.8 + 1.6 * rows))
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    edges = np.arange(-_WIDEST_ERROR, _WIDEST_ERROR + 1, 2.5)
    for ax, (name, values) in zip(grid, errors.items(), strict=False):
        counts, _ = np.histogram(np.clip(values, -_WIDEST_ERROR, _WIDEST_ERROR), edges)
        ax.bar(edges[:-1], counts, 2.5, align="edge", color=np.where(edges[:-1] < 0, "C3", "C0"))
        ax.set_title(literal(name), fontsize=10)
        ax.tick_params(labelbottom=True)
    for ax in grid[len(errors) :]:
        ax.remove()
    figure.supxlabel("error index (the end bars hold all beyond them)", fontsize=10)
    figure.supylabel("tests", fontsize=10)
    return figure


def lives(comparison: Comparison, dataset: str | None = None, *, ax: Any = None) -> Any:
    """Predicted against observed life for the best criteria, with bands of 2 and 3."""
    series = _series(comparison, dataset, "life_ratio", ["observed_cycles", "predicted_cycles"])
    shown = dict(list(series.items())[:_MOST_LIFE_SERIES])
    every = np.concatenate(list(shown.values())).ravel()
    every = every[np.isfinite(every) & (every > 0)]
    span = np.array([every.min() / 5, every.max() * 5])
    ax = axes(ax)
    for factor, shade in ((3, "0.94"), (2, "0.86")):
        ax.fill_between(span, span / factor, span * factor, color=shade, label=f"factor {factor}")
    ax.plot(span, span, color="0.3", lw=0.8)
    for (name, pairs), marker in zip(shown.items(), "osD^v<", strict=False):
        # A life of 0 or infinity is drawn on the frame.
        ax.plot(*np.clip(pairs, *span).T, marker, mfc="none", label=literal(name), clip_on=False)
    ax.set(xscale="log", yscale="log", xlim=span, ylim=span)
    ax.set(xlabel="observed cycles", ylabel="predicted cycles")
    ax.legend(fontsize=8, loc="upper left")
    return ax


def _rankings(comparison: Comparison, dataset: str | None, measure: str = "") -> list[Ranking]:
    if dataset is None and len(comparison.datasets) == 1:
        (dataset,) = comparison.datasets
    if dataset not in comparison.datasets:
        raise MultiaxError(f"name the dataset to draw. {suggest(dataset, comparison.datasets)}")
    found = [r for r in comparison.rankings if r.dataset == dataset and measure in ("", r.measure)]
    if not found:
        raise MultiaxError(f"no test of {dataset} gave a {measure.replace('_', ' ') or 'result'}")
    return found


def _series(comparison: Comparison, dataset: str | None, measure: str, keys: Any) -> dict[str, Any]:
    """Each ranked criterion's values of one key, or of a list of them, on the tests it could do."""
    rankings = _rankings(comparison, dataset, measure)
    rows = [
        r
        for r in comparison.rows
        if r["dataset"] == rankings[0].dataset and not np.isnan(r[measure])
    ]
    return {
        name: np.array(
            [
                row[keys] if isinstance(keys, str) else [row[k] for k in keys]
                for row in rows
                if row["criterion"] == name
            ]
        )
        for ranked in rankings
        for name in ranked.figures
    }
