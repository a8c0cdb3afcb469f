"""The `multiax` command, one module for each of its subcommands."""

from typing import Any

import click

from .._version import __version__
from .assess import assess
from .common import allow_any_letter
from .compare import compare
from .damage import damage
from .fit_sn import fit_sn
from .inspect import inspect
from .life import life
from .new_job import new_job
from .new_plugin import new_plugin
from .plugins import plugins
from .rainflow import rainflow
from .run import run


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        allow_any_letter()
        return super().main(*arguments, **options)


@click.group(
    cls=_Commands,
    commands=[
        assess,
        life,
        damage,
        compare,
        new_job,
        run,
        inspect,
        rainflow,
        fit_sn,
        plugins,
        new_plugin,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="multiax")
def main() -> None:
    """Multiaxial high-cycle fatigue: will it crack, after how long, and on which plane."""
