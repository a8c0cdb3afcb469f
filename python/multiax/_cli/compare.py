import click

from .._base.optional import optional
from .._compare import comparison
from .._compare.runners import in_processes
from .._io.bundled import POOLS, find_dataset
from .._io.dataset import read_dataset
from .._plugins.counting import CountingVariable
from .._plugins.criterion import Criterion
from .._plugins.registry import configured
from .._show.comparison_tables import in_a_terminal
from .common import Output, command, split_lists, wants_json


@command
@click.argument("datasets", nargs=-1)
@click.option("-d", "--dataset", multiple=True, help="The same as naming it among the DATASETS.")
@click.option(
    "-c", "--criterion", multiple=True, metavar="NAME", help="May be repeated. Default: all."
)
@click.option("--estimate/--no-estimate", default=None, help="Estimate missing repeated strengths.")
@click.option("--full", is_flag=True, help="Give every figure, and name every skipped test.")
@click.option("--csv", metavar="FILE", help="Write the result of each test.")
@click.option("--html", metavar="FILE", help="Write a self-contained report with pictures.")
@click.option(
    "--ignore", multiple=True, metavar="COLUMN", help="A column of your tables not to read."
)
@click.option("--sheet", help="The worksheet, if several hold a table.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt.")
@click.option("--workers", type=int, help="How many cores to use. Default: all.")
def compare(
    datasets: tuple[str, ...],
    dataset: tuple[str, ...],
    criterion: tuple[str, ...],
    estimate: bool | None,
    full: bool,
    csv: str | None,
    html: str | None,
    workers: int | None,
    **reading: str,
) -> Output:
    """Rank criteria on fatigue tests.

    DATASETS are your own tables, or bundled ones such as vu2010. With none, it uses all the bundled
    fatigue limits and lives, each test once, and estimates missing repeated strengths.
    """
    if html:
        optional("matplotlib", "plot", "an HTML report")
    result = comparison.compare_by(
        in_processes,
        [configured(name, Criterion, CountingVariable) for name in split_lists(criterion)] or None,
        [
            read_dataset(n, **reading) if "." in n else find_dataset(n)
            for n in datasets + dataset or POOLS
        ],
        estimate=estimate,
        workers=workers,
        progress=True,
    )
    if csv:
        result.to_csv(csv)
    if html:
        result.to_html(html)
    return Output(
        comparison.as_data(result) if wants_json() else {}, list(in_a_terminal(result, full))
    )
