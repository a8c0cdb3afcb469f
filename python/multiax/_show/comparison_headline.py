"""The answer of a comparison, and its main rankings, in 80 columns."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from .._compare.comparison import Comparison, developed_here, trials_on
from .._compare.ranking import Ranking
from .._compare.statistics import splits, summarise
from .._compare.trials import STRENGTH_GROUPS, Trial
from .text_table import WIDTH, TextTable, number

_MOST_NAMED = 6
_LIVES_ABREAST = 2
_SCORES = {
    "load_error": ("fatigue limits", "the load is off by {:.1f} %", "{:.1f}"),
    "life_ratio": ("lives", "the life is off by a factor of {:.2f}", "{:.2f}"),
    "plane_angle": ("crack planes", "the plane is off by {:.1f}°", "{:.1f}"),
}


def main_rankings(comparison: Comparison, dataset: str | None = None) -> list[Ranking]:
    """The first ranking of each dataset by each fair measure."""
    first: dict[tuple[str, str], Ranking] = {}
    for ranking in comparison.rankings:
        if ranking.measure in _SCORES and dataset in (None, ranking.dataset):
            first.setdefault((ranking.dataset, ranking.measure), ranking)
    return list(first.values())


def answer(ranking: Ranking) -> str:
    what, sentence, form = _SCORES[ranking.measure]
    best, figures = next(iter(ranking.figures.items()))
    named = f" of {ranking.dataset}" * (ranking.dataset not in what)
    text = (
        f"Best on {ranking.tests} {what}{named}, from {ranking.materials} "
        f"material{'s' * (ranking.materials != 1)}: {best}. On average "
        + sentence.format(figures["score"])
    )
    if not ranking.intervals:
        return f"{text}. So few materials cannot tell any places apart."
    text += " ({} to {}).".format(*map(form.format, ranking.intervals[best]["score"]))
    if not (rivals := ranking.level_with[best]):
        return text
    more = f" and {len(rivals) - _MOST_NAMED} more" * (len(rivals) > _MOST_NAMED)
    return f"{text} The tests cannot tell it from {', '.join(rivals[:_MOST_NAMED])}{more}."


def headline(comparison: Comparison) -> Iterator[str | TextTable]:
    """The answers, then a table for each."""
    rankings = main_rankings(comparison)
    yield from map(answer, rankings)
    for ranking in rankings:
        if ranking.measure == "load_error":
            yield load_table(comparison, ranking)
        else:
            yield _short_table(comparison, ranking)
        yield from _apart(comparison, ranking)
    for label, method in comparison.methods.items():
        changed = {
            k: v
            for k, v in method.parameters.items()
            if k in vars(method) or k == "shear_amplitude"
        }
        if changed and ":" not in label:
            yield f"{label} has {', '.join(f'{k}={v}' for k, v in changed.items())}."
    yield key(comparison, rankings)


def wrapped(item: str | TextTable) -> str | TextTable:
    return textwrap.fill(item, WIDTH, break_on_hyphens=False) if isinstance(item, str) else item


def key(comparison: Comparison, rankings: Sequence[Ranking]) -> str:
    marks = "".join(
        marked(comparison, r, name)[len(name) :] for r in rankings for name in r.figures
    )
    sentences = {
        "Ranges are 95 % intervals, from resampling materials; these tests cannot fix a place "
        "within its range.": any(ranking.intervals for ranking in rankings),
        "A positive bias is safe. Tests with a mean stress are split by whether their repeated "
        "strengths are measured or estimated. Index is the rms of the error index.": any(
            ranking.measure == "load_error" for ranking in rankings
        ),
        "* Developed on some of these tests.": "*" in marks,
        "+ Skips some tests, and is charged for them.": "+" in marks,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def marked(comparison: Comparison, ranking: Ranking, name: str) -> str:
    skips = ranking.figures[name]["tests"] < ranking.tests
    return name + "*" * developed_here(comparison, ranking.dataset, name) + "+" * skips


def places(ranking: Ranking, name: str) -> str:
    """From just behind all that are clearly better, to just before all that are clearly worse."""
    own = ranking.figures[name]["place"]
    level = [ranking.figures[other]["place"] for other in ranking.level_with.get(name, ())]
    best, worst = own - sum(p < own for p in level), own + sum(p >= own for p in level)
    return f"{best:g}" + f"-{worst:g}" * (worst > best)


def interval(ranking: Ranking, name: str) -> str:
    if name not in ranking.intervals:
        return "-"
    low, high = ranking.intervals[name]["score"]
    return f"{low:.1f}-{high:.1f}" if high < 9.95 else f"{low:.0f}-{high:.0f}"


def load_table(comparison: Comparison, ranking: Ranking) -> TextTable:
    trials = trials_on(comparison, ranking.dataset)
    parts = {name: _by_strengths(trials[name]) for name in ranking.figures}
    sizes = {g: max(len(part[g]) for part in parts.values()) for g in STRENGTH_GROUPS}
    short = dict(zip(STRENGTH_GROUPS, ("no\nmean", "meas.", "est."), strict=True))
    groups = [group for group in STRENGTH_GROUPS if sizes[group]]
    rows = [
        [
            f"{figures['place']:2} {marked(comparison, ranking, name)}",
            places(ranking, name),
            number(figures["score"], ".1f"),
            interval(ranking, name),
            number(figures["mean"], "+z.1f"),
            *(_rms(parts[name][group], "load_error") for group in groups),
            _rms([trial for part in parts[name].values() for trial in part], "error_index"),
        ]
        for name, figures in ranking.figures.items()
    ]
    split = [f"{short[group]}\n({sizes[group]})" for group in groups]
    return TextTable(
        f"{ranking.dataset}: load error in %, on {ranking.tests} tests",
        ["criterion", "place", "rms", "range", "bias", *split, "index"],
        rows,
    )


def _by_strengths(trials: Sequence[Trial]) -> Mapping[str, list[Trial]]:
    return {group: part for by, group, part in splits(trials, "load_error") if by == "strengths"}


def _rms(trials: Sequence[Trial], measure: str) -> str:
    value = summarise(trials, measure).get("rms")
    return number(value, ".1f" if value is None or value < 99.9 else ".0f")


def _short_table(comparison: Comparison, ranking: Ranking) -> TextTable:
    form = _SCORES[ranking.measure][2]
    entries = [
        [
            f"{figures['place']:2} {marked(comparison, ranking, name)}",
            places(ranking, name),
            form.format(figures["score"]),
        ]
        for name, figures in ranking.figures.items()
    ]
    is_life = ranking.measure == "life_ratio"
    abreast = _LIVES_ABREAST if len(entries) > 12 else 1
    height = -(-len(entries) // abreast)
    rows: list[list[str]] = [[] for _ in range(height)]
    for i, (name, *cells) in enumerate(entries):
        rows[i % height] += [name, *cells]
    what = "geometric mean of the life ratio" if is_life else "mean angle to the crack plane"
    return TextTable(
        f"{ranking.dataset}: {what}, on {ranking.tests} tests",
        ["criterion", "place", "ratio" if is_life else "angle"] * abreast,
        rows,
        left=(3,),
    )


def _apart(comparison: Comparison, main: Ranking) -> Iterator[str]:
    """No criterion goes unmentioned."""
    form, leader = _SCORES[main.measure][2].format, next(iter(main.figures))
    seen, entries = set(main.figures), []
    for ranking in comparison.rankings:
        if (ranking.dataset, ranking.measure) == (
            main.dataset,
            main.measure,
        ) and ranking is not main:
            scores = {name: form(figures["score"]) for name, figures in ranking.figures.items()}
            own = ", ".join(f"{n} {score}" for n, score in scores.items() if n not in main.figures)
            scale = f", where {leader} has {scores[leader]}" if leader in scores else ""
            entries.append(f"{own} on {ranking.tests} tests{scale}")
            seen |= scores.keys()
    sentences = [f"Apart, for skipping many: {'; '.join(entries)}."] * bool(entries)
    if unranked := [name for name in comparison.methods if name not in seen]:
        sentences.append(f"No test could be judged by {', '.join(unranked)}.")
    if sentences:
        yield " ".join(sentences)
