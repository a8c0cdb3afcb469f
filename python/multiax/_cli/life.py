from typing import Any

from .._periodic import life as analysis
from .._plugins.criterion import Criterion
from .._show.text_table import cycles
from .common import Output, command
from .point import Point, point_inputs, tolerance_option


@command
@point_inputs
@tolerance_option
def life(point: Point, tolerance: float, workers: int | None) -> Output:
    """After how long? The cycles to a crack, when the history is one period of the load."""

    def judge(criterion: Criterion) -> tuple[dict[str, Any], list[str]]:
        result = analysis.life(
            point.history,
            point.material,
            criterion,
            tolerance=tolerance,
            workers=workers,
            progress=True,
        )
        shown = "under 1" if result.overloaded else cycles(result.cycles)
        return vars(result) | {"overloaded": result.overloaded}, [shown]

    return point.report(judge, ["cycles"])
