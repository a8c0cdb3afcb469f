"""What stands beside a method's name in every table and picture of a ranking."""

from .._compare.comparison import Comparison, developed_here
from .._compare.ranking import Ranking


def marks(comparison: Comparison, ranking: Ranking, name: str) -> str:
    skips = ranking.figures[name]["tests"] < ranking.tests
    return "*" * developed_here(comparison, ranking.dataset, name) + "+" * skips


def marked(comparison: Comparison, ranking: Ranking, name: str) -> str:
    return name + marks(comparison, ranking, name)


def placed(comparison: Comparison, ranking: Ranking, name: str) -> str:
    return f"{ranking.figures[name]['place']:2} {marked(comparison, ranking, name)}"


def places(ranking: Ranking, name: str) -> str:
    """From just behind all that are clearly better, to just before all that are clearly worse."""
    own = ranking.figures[name]["place"]
    level = [ranking.figures[other]["place"] for other in ranking.level_with.get(name, ())]
    best, worst = own - sum(p < own for p in level), own + sum(p >= own for p in level)
    return f"{best:g}" + f"-{worst:g}" * (worst > best)
