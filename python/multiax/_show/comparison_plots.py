"""Pictures of a comparison."""

from typing import Any

import numpy as np

from .._base.errors import MultiaxError, suggest
from .._compare.comparison import Comparison, trials_on
from .._compare.ranking import Ranking
from .canvas import axes, key_below, literal, new_figure
from .comparison_headline import marked

HISTOGRAMS_PER_ROW = 5
_WIDEST_ERROR = 40
_MOST_LIFE_SERIES = 6
_MEASURES = {
    "load_error": "root mean square of the load error, %",
    "life_ratio": "geometric mean of the life ratio",
    "plane_angle": "mean angle to the observed plane (°)",
}


def ranking(comparison: Comparison, dataset: str | None = None, *, ax: Any = None) -> Any:
    """The main ranking on a dataset, best at the top, with every criterion. Returns the axes."""
    ranked = _rankings(comparison, dataset)[0]
    return draw_ranking(comparison, ranked, ax=axes(ax, ranking_size(comparison)))


def ranking_size(comparison: Comparison) -> tuple[float, float]:
    return 5.5, 2 + 0.18 * len(comparison.methods)


def draw_ranking(comparison: Comparison, ranked: Ranking, *, ax: Any) -> Any:
    names, best = list(ranked.figures), next(iter(ranked.figures))
    scores = np.array([ranked.figures[name]["score"] for name in names])
    rows, leads = np.arange(len(names)), np.isin(names, [best, *ranked.level_with.get(best, ())])
    if ranked.intervals:
        ends = np.array([ranked.intervals[name]["score"] for name in names]).T
        ax.hlines(rows, *ends, color="0.65", lw=2, label="95 % interval, over materials")
    label = "not told apart from the best" if ranked.intervals else "best"
    ax.plot(scores[leads], rows[leads], "o", label=label)
    ax.plot(scores[~leads], rows[~leads], "o", color="0.3", mfc="white")
    labels = [marked(comparison, ranked, name) for name in names]
    for name in (name for name in comparison.methods if name not in names):
        own = trials_on(comparison, ranked.dataset)[name]
        some = any(not np.isnan(getattr(trial, ranked.measure)) for trial in own)
        note = "ranked apart: it skips many tests" if some else "it can judge no test"
        ax.text(0.02, len(labels), note, transform=ax.get_yaxis_transform(), va="center", size=8)
        labels.append(name)
    ax.set_yticks(range(len(labels)), map(literal, labels), fontsize=9)
    ax.set(xlabel=_MEASURES[ranked.measure], ylim=(len(labels) - 0.4, -0.6))
    if ranked.measure == "life_ratio":
        ax.set(xscale="log", xlim=(1, None))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" * (f"{x:e}"[0] in "25"))
    else:
        ax.set_xlim(left=0)
    ax.grid(color="0.93")
    ax.set_axisbelow(True)
    ax.set_title(literal(f"{ranked.dataset}, {ranked.tests} tests"))
    for mark, meaning in (("*", "developed on some of these tests"), ("+", "skips some tests")):
        if any(mark in text[len(name) :] for name, text in zip(names, labels, strict=False)):
            ax.plot([], [], " ", label=f"{mark} {meaning}")
    key_below(ax, 1)
    return ax


def error_histograms(
    comparison: Comparison, dataset: str | None = None, *, figure: Any = None
) -> Any:
    """One histogram a criterion, with the unsafe side in red. Returns the figure."""
    errors = _series(comparison, dataset, "load_error", "load_error")
    columns = min(HISTOGRAMS_PER_ROW, len(errors))
    rows = -(-len(errors) // columns)
    figure = figure or new_figure((max(1 + 2 * columns, 6), 1.1 + 1.6 * rows))
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    edges = np.arange(-_WIDEST_ERROR, _WIDEST_ERROR + 1, 2.5)
    for ax, (name, values) in zip(grid, errors.items(), strict=False):
        counts, _ = np.histogram(np.clip(values, -_WIDEST_ERROR, _WIDEST_ERROR), edges)
        ax.bar(edges[:-1], counts, 2.5, align="edge", color=np.where(edges[:-1] < 0, "C3", "C0"))
        ax.set_title(literal(name), fontsize=10)
        ax.tick_params(labelbottom=True)
    for ax in grid[len(errors) :]:
        ax.remove()
    key = [grid[0].patches[0], grid[0].patches[-1]]
    meanings = ["unsafe: it allows more load than cracked the specimen", "safe"]
    figure.legend(key, meanings, loc="outside upper center", ncols=2, frameon=False, fontsize=9)
    figure.supxlabel("load error, % (the end bars hold all beyond them)", fontsize=10)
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
    for factor, shade in ((3, "0.89"), (2, "0.78")):
        ax.fill_between(span, span / factor, span * factor, color=shade, label=f"factor {factor}")
    ax.plot(span, span, color="0.3", lw=0.8)
    for (name, pairs), marker in zip(shown.items(), "osD^v<", strict=False):
        # A life of 0 or infinity is drawn on the frame.
        ax.plot(*np.clip(pairs, *span).T, marker, mfc="none", label=literal(name), clip_on=False)
    ax.set(xscale="log", yscale="log", xlim=span, ylim=span)
    ax.set(xlabel="observed cycles", ylabel="predicted cycles")
    ax.set_title(
        f"The best {len(shown)} of {len(series)} criteria; above the line is unsafe", size=11
    )
    key_below(ax, 4)
    return ax


def _rankings(comparison: Comparison, dataset: str | None, measure: str = "") -> list[Ranking]:
    ranked = [r for r in comparison.rankings if r.measure in ((measure,) if measure else _MEASURES)]
    if dataset is None:
        dataset = ranked[0].dataset if ranked else next(iter(comparison.datasets))
    if dataset not in comparison.datasets:
        raise MultiaxError(f"name the dataset to draw. {suggest(dataset, comparison.datasets)}")
    found = [r for r in ranked if r.dataset == dataset]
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
    rows = [row for row in rows if not row["calibration"]] or rows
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
