from typing import Any

import click
import numpy as np

from .._io.sn_points import read_sn_points
from .._materials import sn_fit
from .._show.text_table import TextTable, cycles, number
from .common import Output, command, table_options


@command
@click.argument("file")
@click.option("--curve", metavar="NAME", help="Which, if the file holds several.")
@click.option("--survival", default=0.9, show_default=True, help="Of the design curve.")
@click.option("--confidence", default=0.9, show_default=True, help="Of the design curve.")
@table_options
def fit_sn(
    file: str, curve: str | None, survival: float, confidence: float, **reading: Any
) -> Output:
    """Fit an S-N curve to tests, with their run-outs.

    It also gives the scatter and a design curve.
    """
    lives, levels, run_outs = read_sn_points(file, curve, run_outs=True, **reading)
    fit = sn_fit.fit_sn(lives, levels, run_outs)
    design, line = fit.design_curve(survival, confidence), fit.curve
    tested = np.unique(levels)[::-1]
    tested = tested if len(tested) <= 12 else np.linspace(tested[0], tested[-1], 12)
    rows = [[number(s, ".5g"), cycles(line.life(s)), cycles(design.life(s))] for s in tested]
    keys = ", ".join(f"{key} = {value:.6g}" for key, value in vars(line).items() if value)
    limit = f"Limit:   {line(np.inf):.5g}, and {design(np.inf):.5g} for design"
    return Output(
        {"curve": vars(line), "strength_scatter": fit.strength_scatter}
        | {"life_scatter": fit.life_scatter, "survival": survival, "confidence": confidence}
        | {
            "design_curve": {
                "strengths": tested,
                "cycles": design.life(tested),
                "limit": design(np.inf),
            }
        },
        [
            f"Tests:   {np.count_nonzero(~run_outs)} cracks, {np.count_nonzero(run_outs)} run-outs",
            f"Curve:   {{ {keys} }}",
            f"Scatter: {fit.strength_scatter:.4g} in strength, {fit.life_scatter:.4g} in life",
            *[limit] * bool(line.knee),
            TextTable(
                f"Design lives: survival {survival:g}, confidence {confidence:g}",
                ["stress", "median life", "design life"],
                rows,
                labels=0,
            ),
        ],
    )
