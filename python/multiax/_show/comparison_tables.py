"""A comparison in words and tables, the same for the terminal, notebooks and the report."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from .._compare.comparison import Comparison, trials_on
from .._compare.statistics import Ranking, splits, summarise
from .._compare.trials import Trial
from .._materials.dataset import Dataset
from .text_table import TextTable, as_html, number

_COLUMNS = {
    "error_index": {
        "rms": ("rms", ".1f"),
        "mean": ("mean", "+z.1f"),
        "std": ("std", ".1f"),
        "min": ("min", "+.0f"),
        "max": ("max", "+.0f"),
        "within_5": ("±5", ".0%"),
        "within_10": ("±10", ".0%"),
        "within_15": ("±15", ".0%"),
        "non_conservative": ("unsafe", ".0%"),
    },
    "life_ratio": {
        "geometric_mean": ("geometric mean", ".2f"),
        "max": ("worst", ".1f"),
        "within_2": ("within 2", ".0%"),
        "within_3": ("within 3", ".0%"),
    },
    "plane_angle": {
        "mean": ("mean", ".1f"),
        "max": ("worst", ".1f"),
        "mean_cosine": ("mean cosine", ".3f"),
    },
}
_TITLES = {
    "error_index": "Error index, 100 (usage - 1)",
    "life_ratio": "Life ratio, the larger of predicted / observed and its inverse",
    "plane_angle": "Degrees from the observed plane to the nearest critical one",
}
_SHORT_KINDS = {
    "different frequencies": "async",
    "fixed directions": "fixed",
    "moving directions": "moving",
}
_GROUPS_PER_TABLE = 6
_TESTS_NAMED = 8


def as_text(comparison: Comparison) -> str:
    return "\n\n".join(map(str, describe(comparison)))


def as_markup(comparison: Comparison) -> str:
    return as_html(describe(comparison))


def describe(
    comparison: Comparison, full: bool = False, only: str | None = None
) -> Iterator[str | TextTable]:
    """`full` adds the split by material, and names every skipped test."""
    for name in [only] if only else comparison.datasets:
        rankings = [ranking for ranking in comparison.rankings if ranking.dataset == name]
        yield from _describe(comparison.datasets[name], trials_on(comparison, name), rankings, full)


def _describe(
    dataset: Dataset, trials: Mapping[str, Sequence[Trial]], rankings: list[Ranking], full: bool
) -> Iterator[str | TextTable]:
    yield f"{dataset.name}: {len(dataset)} tests" + (
        f", from {dataset.credit}" if dataset.credit else ""
    )
    yield from _remarks(dataset, trials)
    for ranking in rankings:
        yield _ranking_table(ranking)
    if rankings:
        order = list(dict.fromkeys(name for ranking in rankings for name in ranking.figures))
        for by in ("load", "material") if full else ("load",):
            yield from _split_tables(
                {name: trials[name] for name in order}, rankings[0].measure, by
            )
    yield from _skips(trials, full)


def _remarks(dataset: Dataset, trials: Mapping[str, Sequence[Trial]]) -> Iterator[str]:
    if above := sum(not test.at_fatigue_limit for test in dataset.tests):
        yield f"{above} tests are not at the fatigue limit, and give no error index."
    if users := [name for name, own in trials.items() if any(t.estimated for t in own)]:
        names = {name for own in trials.values() for t in own for name in t.estimated.split(", ")}
        yield (
            f"Missing strengths were estimated ({', '.join(sorted(names - {''}))}), "
            f"which affects {', '.join(users)}."
        )
    outside = {name: sum(t.in_domain is False for t in own) for name, own in trials.items()}
    if listed := ", ".join(f"{name} ({count})" for name, count in outside.items() if count):
        yield f"Tests outside a published range, but counted: {listed}."


def _ranking_table(ranking: Ranking) -> TextTable:
    columns = _COLUMNS[ranking.measure]
    rows = [
        [
            f"{place:2} {name}",
            *(number(figures[key], form) for key, (_, form) in columns.items()),
            f"{figures['seconds']:.2f}",
        ]
        for place, (name, figures) in enumerate(ranking.figures.items(), 1)
    ]
    scope = (
        f"the {ranking.tests} tests that these share" if ranking.apart else f"{ranking.tests} tests"
    )
    title = f"{'Ranked apart. ' * ranking.apart}{_TITLES[ranking.measure]}, on {scope}"
    return TextTable(
        title, ["criterion", *(label for label, _ in columns.values()), "time, s"], rows
    )


def _split_tables(
    trials: Mapping[str, Sequence[Trial]], measure: str, by: str
) -> Iterator[TextTable]:
    cells: dict[str, dict[str, Mapping[str, float]]] = defaultdict(dict)
    for name, own in trials.items():
        for split, group, part in splits(own):
            if split == by and (figures := summarise(part, measure)):
                cells[group][name] = figures

    def cell(group: str, name: str) -> str:
        if not (figures := cells[group].get(name)):
            return "-"
        partial = "*" if figures["tests"] < max(f["tests"] for f in cells[group].values()) else ""
        if measure == "error_index":
            spread = f"±{figures['std']:.0f}" * (figures["tests"] > 1)
            return f"{partial}{figures['mean']:+z.0f}{spread}"
        return partial + number(next(iter(figures.values())), ".1f")

    what = "Error index, mean ± std" if measure == "error_index" else _TITLES[measure]
    for start in range(0, len(cells), _GROUPS_PER_TABLE):
        groups = list(cells)[start : start + _GROUPS_PER_TABLE]
        sizes = [max(f["tests"] for f in cells[group].values()) for group in groups]
        short = [_SHORT_KINDS.get(g, g) if by == "load" else g for g in groups]
        headings = [f"{label}\n({size})" for label, size in zip(short, sizes, strict=True)]
        rows = [[name, *(cell(group, name) for group in groups)] for name in trials]
        star = " (* on fewer tests)" * any(c.startswith("*") for row in rows for c in row[1:])
        yield TextTable(f"{what}, by {by}{star}", ["criterion", *headings], rows)


def _skips(trials: Mapping[str, Sequence[Trial]], full: bool) -> Iterator[str]:
    for name, own in trials.items():
        by_reason = defaultdict(list)
        for trial in own:
            if trial.skipped:
                by_reason[
                    trial.skipped.replace(f"material {trial.material!r}", "the material")
                ].append(trial.test)
        for reason, tests in by_reason.items():
            shown = tests if full else tests[:_TESTS_NAMED]
            more = f" and {len(tests) - len(shown)} more" * (len(shown) < len(tests))
            listed = "all tests" if len(tests) == len(own) > 1 else ", ".join(shown) + more
            mendable = "repeated_" in reason and reason.endswith("lacks") and not own[0].estimated
            hint = ". It can be estimated: estimate=True (--estimate)" * mendable
            yield f"Skipped by {name}: {listed}: {reason}{hint}"
