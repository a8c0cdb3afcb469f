"""Scores planes or signals for one history: by the core where it can, or else by the plugins."""

from collections.abc import Callable

import numpy as np

from .._base.numbers import Floats
from .._loads.record import Record
from .core_judge import CoreJudge
from .judge import Judge, Outcome
from .method import Method
from .tally import Tally

_AGREEMENT = 0.03  # between the core's score and the plugins'


class Scorer:
    """Scores are `Outcome.score`. `slack` is `CoreJudge`'s."""

    def __init__(self, method: Method, record: Record, slack: float) -> None:
        self._method, self._slack, self.judge = method, slack, Judge(method, record)
        self.whole = self.judge.counter
        self._core = None
        if method.table and method.allowed_sum and not self.whole.is_static:
            self._core = CoreJudge(self.judge, method.table.in_core)

    @property
    def uses_core(self) -> bool:
        return self._core is not None

    def distrust_core(self) -> None:
        self._core = None

    def on_planes(self, normals: Floats, with_margins: bool = True) -> Floats:
        if self._core is None:
            return self.judged(normals)
        return self._method.as_scores(self._core.on_planes(normals, self._slack, with_margins))

    def judged(self, normals: Floats) -> Floats:
        """As `on_planes`, but by the plugins themselves."""
        return self.judge.scores_on_planes(normals)

    def on_plane(self, normal: Floats) -> Outcome:
        return self.judge.on_plane(normal)

    def mirror_axis(self, frame: Floats) -> int | None:
        return self._core.mirror_axis(frame) if self._core else None

    def hints(self, outcome: Outcome) -> list[Floats | None]:
        """Under constant amplitude these planes are the answer, wherever on a near ring it lies."""
        assert isinstance(outcome.tally, Tally)
        hints = [self.whole.plane_of_worst_cycle(outcome.tally)]
        if self._method.counting.loses_no_cycle:
            hints.append(self.whole.as_one_cycle.normals)
        return hints

    @property
    def cautions(self) -> list[str]:
        return [str(signal.caution) for signal in self.judge.signals if signal.caution]

    def miner_score(self) -> float | None:
        """On the worst signal of a count without planes, by the core; None if it cannot tell."""
        scores = self._signal_scores()
        return float(scores.max()) if len(scores) else None

    def worst_signal(self, workers: int, advance: Callable[[float], object]) -> Outcome:
        signals = self.judge.signals
        if len(signals) > 1 and (scores := self._signal_scores()).max(initial=0) > 0:
            outcome = self.judge.on_signal(signals[scores.argmax()], workers)
            if agree(self._method.as_scores(scores).max(), outcome.score):
                return outcome
        outcomes = []
        for signal in signals:
            outcomes.append(self.judge.on_signal(signal, workers))
            outcomes = [max(outcomes, key=lambda outcome: outcome.score)]
            advance(1 / len(signals))
        return outcomes[0]

    def _signal_scores(self) -> Floats:
        signals = self.judge.signals
        if self._core is None or any(signal.passes != 1 for signal in signals):
            return np.empty(0)
        return np.array([self._core.on_signal(signal, self._slack) for signal in signals])


def agree(from_core: float, from_plugins: float) -> bool:
    if from_core <= 0 or from_plugins <= 0:
        return from_core <= 0 and from_plugins <= 0
    return bool(np.isclose(from_core, from_plugins, rtol=_AGREEMENT, atol=0))
