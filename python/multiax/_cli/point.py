"""The inputs of the commands that judge one point: a history, a material and criteria."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from .._base.errors import MultiaxError, NotApplicableError, PluginError
from .._io.history import read_history
from .._io.material import read_material
from .._loads.harmonic import harmonic
from .._loads.history import History
from .._loads.load_kind import load_kind
from .._materials.material import Material
from .._planes.reductions import TOLERANCE
from .._plugins.criterion import Criterion
from .._plugins.registry import configured, criteria
from .._show import text_table
from .common import Output, split_lists

_EXAMPLE_MATERIAL = Path(__file__).parent.parent / "_data" / "ck45.toml"
_EXAMPLE_NAME = "Simbürger's test 2143 (xx ±326.4, xy ±187.7 MPa), which cracked at 100,000 cycles"

_OPTIONS = [
    click.argument("history", required=False),
    click.option("-m", "--material", metavar="FILE", help="A material file (TOML)."),
    click.option(
        "-c",
        "--criterion",
        multiple=True,
        metavar="NAME",
        help="May be repeated; NAME:parameter=value sets a parameter. Default: all that apply.",
    ),
    click.option("--example", is_flag=True, help="Use a bundled published test and its material."),
    click.option("--estimate", is_flag=True, help="Estimate missing repeated strengths."),
    click.option("--order", help="The columns of a file with no header, as in xx,yy,zz,xy,yz,xz."),
    click.option("--ignore", multiple=True, metavar="COLUMN", help="A column not to read."),
    click.option("--sheet", help="The worksheet, if several hold a table."),
    click.option("--encoding", help="The code page of the history, if it is not Windows-1252."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt."),
    click.option("--workers", type=int, help="Threads. Default: all cores."),
]


@dataclass(frozen=True)
class Point:
    label: str
    history: History
    material: Material
    named_criteria: list[Criterion]
    is_example: bool

    def report(
        self, judge: Callable[[Criterion], tuple[dict[str, Any], list[str]]], headings: list[str]
    ) -> Output:
        """Runs each criterion. One that the user did not name may be skipped, with its reason."""
        results, rows, skipped = [], [], {}
        for criterion in self.named_criteria or criteria().values():
            try:
                data, cells = judge(criterion)
            except (NotApplicableError, PluginError) as error:
                if self.named_criteria:
                    raise
                skipped[criterion.name] = str(error)
                continue
            results.append({"criterion": criterion.name, **data})
            domain = "yes" if data["in_domain"] else "NO"
            rows.append([criterion.name, *cells, text_table.direction(data["normal"]), domain])
        if not results:
            simplest = min(criteria().values(), key=lambda c: (len(c.requires), c.name))
            raise MultiaxError(f"no criterion applies; for one, {skipped[simplest.name]}")

        kind, columns = load_kind(self.history), dict(self.history.columns)
        described = {"source": self.label, "steps": len(self.history), "columns": columns}
        estimated = " and ".join(
            dict.fromkeys(n for result in results for n in result["estimated"])
        )
        used = ", ".join(f"{name} from {heading!r}" for name, heading in columns.items())
        return Output(
            {
                "history": described | {"unit": self.history.unit} | vars(kind),
                "material": self.material.name,
                "results": results,
                "skipped": skipped,
            },
            [
                f"History:  {self.label}",
                *([f"Columns:  {used}; any other component is 0"] if used else []),
                f"Load:     {len(self.history):,} steps, {kind}",
                f"Material: {self.material.name or 'unnamed'}"
                + (f", with estimated {estimated}" if estimated else ""),
                text_table.TextTable(
                    "", ["criterion", *headings, "plane normal", "in range"], rows
                ),
                *(f"skipped: {reason}" for reason in skipped.values()),
            ],
        )


tolerance_option = click.option(
    "--tolerance", default=TOLERANCE, show_default=True, help="Of the usage. Looser is faster."
)


def point_inputs(function: Callable[..., Output]) -> Callable[..., Output]:
    """Turns the shared options into the command's first argument, a `Point`."""

    @functools.wraps(function)
    def run(
        history: str | None,
        material: str | None,
        criterion: tuple[str, ...],
        example: bool,
        **rest: Any,
    ) -> Output:
        reading = {
            key: rest.pop(key) for key in ("order", "ignore", "sheet", "encoding", "decimal")
        }
        reading["ignore"] = [*reading["ignore"], *",".join(reading["ignore"]).split(",")]
        if example == (history is not None):
            raise MultiaxError("give either a HISTORY file or --example")
        if not (material or example):
            raise MultiaxError("give the material file with --material")
        strengths = read_material(material or _EXAMPLE_MATERIAL)
        point = Point(
            history or _EXAMPLE_NAME,
            History(harmonic(xx=326.4, xy=187.7))
            if history is None
            else read_history(history, **reading),
            strengths.with_estimates() if rest.pop("estimate") else strengths,
            [configured(name, Criterion) for name in split_lists(criterion)],
            example,
        )
        return function(point, **rest)

    for option in reversed(_OPTIONS):
        run = option(run)
    return run
