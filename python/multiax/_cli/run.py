import math
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._base.errors import MultiaxError
from .._fe.steps import listed
from .._job.checkpoint import Checkpoint
from .._job.job import Job, read_job
from .._job.output import output_paths, write_results
from .._job.run import QUANTITIES, Results, run_job, workforce
from .._show.text_table import TextTable, cycles, direction, number
from .common import Output, command


@command
@click.argument("job_file", metavar="JOB.toml", type=Path)
@click.option("--workers", type=int, help="Threads. Default: all cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--restart", is_flag=True, help="Discard what an unfinished run has left.")
def run(job_file: Path, workers: int | None, scheduler: str | None, restart: bool) -> Output:
    """Where does it crack? Judge a whole finite-element model. A killed run resumes."""
    job = read_job(job_file)
    files = [str(path) for path in output_paths(job)]
    with workforce(scheduler, workers) as (executor, width):
        checkpoint = Checkpoint(job, executor, restart)
        try:
            results = run_job(job, checkpoint, width, progress=True)
        except MultiaxError:
            if checkpoint.is_empty():  # nothing to resume, so a mended job need not --restart
                checkpoint.discard()
            raise
    write_results(job, results)
    checkpoint.discard()

    model = job.model
    facts = {
        "points": len(model.ids),
        "location": model.location,
        "model_analysis": model.analysis,
        "without_stress": int(model.missing.sum()),
    }
    estimated = sorted({name for own in results.values() for name in own.estimated})
    exacts = [own.columns["exact"] for own in results.values() if "exact" in own.columns]
    rough = int((~np.all(exacts, axis=0) & ~model.missing).sum())
    spots = {label: _hot_spots(job, own) for label, own in results.items()}
    loads = describe_loads(job)
    remarks = {
        f"Loads: {loads}": loads,
        f"{facts['without_stress']:,} points have no stress, and so no result.": facts[
            "without_stress"
        ],
        "Stresses and normals may be in each element's own axes.": model.local_axes,
        f"{rough:,} points have an estimate, which errs low: see the column exact.": rough,
        f"Estimated strengths: {', '.join(estimated)}.": estimated,
        f"Resumed, with {checkpoint.reused} chunks already done.": checkpoint.reused,
    }
    return Output(
        facts
        | {
            "estimated": estimated,
            "resumed_chunks": checkpoint.reused,
            "hot_spots": spots,
            "files": files,
        },
        [
            f"Model: {len(model.ids):,} {model.location}s, {model.stress.shape[1]} steps or load "
            "cases",
            *(remark for remark, applies in remarks.items() if applies),
            *(_table(job, label, rows) for label, rows in spots.items() if rows),
            f"Wrote {' and '.join(files)}",
        ],
    )


def describe_loads(job: Job) -> str:
    if (first := job.loadings[0]) is None:
        return ""
    if first.frequency is None:
        cases = zip(first.channels.names, first.cases, strict=True)
        return ", ".join(f"{name} × step {step + 1}" for name, step in cases)
    frequencies = listed([loads.frequency or 0 for loads in job.loadings if loads])
    return f"one period at {'each of ' * (len(job.loadings) > 1)}{frequencies} Hz"


def _hot_spots(job: Job, results: Results) -> list[dict[str, Any]]:
    model = job.model
    return [
        {
            "id": model.ids[row],
            "position": None if model.positions is None else model.positions[row],
        }
        | {name: values[row] for name, values in (*model.labels.items(), *results.columns.items())}
        for row in results.worst_first()[: job.hot_spots]
    ]


def _table(job: Job, label: str, spots: list[dict[str, Any]]) -> TextTable:
    labels, quantities = list(job.model.labels), QUANTITIES[job.analysis]
    title = f"Hot spots by {label}"
    endless = [job.analysis != "assess" and spot[quantities[0]] == math.inf for spot in spots]
    if all(endless):
        title = f"Nothing is damaged by {label}. These points have the least margin"
    if any(endless):
        quantities = (*quantities, "endurance_usage")
    if "frequency" in spots[0]:
        quantities = (*quantities, "frequency")
    rows = [
        [
            *(str(spot[name]) for name in labels),
            "-"
            if spot["position"] is None
            else " ".join(f"{x:z7.4g}" for x in _rounded(spot["position"])),
            *(
                cycles(spot[q]) if q in ("cycles", "repeats") else number(spot[q], "#.4g")
                for q in quantities
            ),
            direction(spot.get("normal")),
            "yes" if spot["in_domain"] else "NO",
        ]
        for spot in spots
    ]
    headings = [
        *labels,
        "position",
        *(q.replace("_", " ") for q in quantities),
        "plane normal",
        "in range",
    ]
    return TextTable(title, headings, rows, labels=0)


def _rounded(position: Any) -> Any:
    """Without the round-off that would show as 1e-16."""
    return position * (abs(position) > 1e-9 * abs(position).max())
