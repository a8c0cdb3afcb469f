from pathlib import Path
from typing import Any

import click
import numpy as np

from .._damage.cycles.rainflow import rainflow as count
from .._damage.cycles.spectrum import equivalent_range, rainflow_matrix
from .._io.channels import read_channels
from .._io.output import replacing, write_csv
from .._show.text_table import TextTable, number
from .common import Output, command, split_lists, table_options

_MATRIX_FORMAT_VERSION = 1


@command
@click.argument("file")
@click.option("--channel", multiple=True, metavar="NAME", help="Default: all.")
@click.option("--slope", default=5.0, show_default=True, help="Of the S-N line.")
@click.option("--cycles", default=1e6, show_default=True, help="Of the equivalent range.")
@click.option("--bins", default=32, show_default=True, help="Of range, and of mean.")
@click.option("--residue", type=click.Choice(["half", "repeat"]), default="half", show_default=True)
@click.option("--matrix", type=Path, metavar="FILE.csv", help="Write the matrices there.")
@table_options
def rainflow(
    file: str,
    channel: tuple[str, ...],
    slope: float,
    cycles: float,
    bins: int,
    residue: Any,
    matrix: Path | None,
    **reading: Any,
) -> Output:
    """Count the cycles of load channels.

    It gives their rainflow matrices and damage-equivalent ranges.
    """
    channels = read_channels(file, split_lists(channel) or None, **reading)
    found, rows, cells = [], [], []
    for name, unit, signal in zip(channels.names, channels.units, channels.values.T, strict=True):
        binned = rainflow_matrix(signal, bins, residue)
        facts = {
            "cycles": float(binned.counts.sum()),
            "largest_range": count(signal, residue)["range"].max(initial=0),
            "equivalent_range": equivalent_range(signal, slope, cycles, residue),
        }
        found.append({"name": name, "unit": unit, **facts, "matrix": vars(binned)})
        rows.append([name, unit, *(number(value, ",.6g") for value in facts.values())])
        for i, j in zip(*np.nonzero(binned.counts), strict=True):
            edges = (*binned.range_edges[i : i + 2], *binned.mean_edges[j : j + 2])
            cells.append([name, *map(float, (*edges, binned.counts[i, j])), _MATRIX_FORMAT_VERSION])
    title = f"Equivalent ranges are for {cycles:,.0f} cycles on a slope of {slope:g}"
    headings = ["channel", "unit", "cycles", "largest range", "equivalent range"]
    shown: list[str | TextTable] = [TextTable(title, headings, rows, labels=2)]
    if matrix:
        with replacing(matrix) as draft:
            bounds = ["range_from", "range_to", "mean_from", "mean_to"]
            write_csv(draft, ["channel", *bounds, "count", "format_version"], cells)
        shown.append(f"Wrote {matrix}")
    return Output({"slope": slope, "equivalent_cycles": cycles, "channels": found}, shown)
