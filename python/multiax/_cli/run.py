import math
import time
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._base.errors import MultiaxError
from .._base.optional import optional
from .._fe.steps import listed
from .._io.output import replacing
from .._job.checkpoint import Checkpoint
from .._job.findings import findings_of
from .._job.job import Job, read_job
from .._job.output import output_paths, report_path, write_results
from .._job.progress import JobProgress
from .._job.run import Results, hot_spots_of, quantities_of, run_job, workforce
from .._running.parallel import count_workers
from .._running.progress_bar import progress_bar
from .._show import job_report
from .._show.text_table import TextTable, cycles, direction, number, position, surface_facts
from .common import Output, command, describe_shares, warnings_so_far


@command
@click.argument("job_file", metavar="JOB.toml", type=Path)
@click.option("--workers", type=int, help="Threads. Default: all cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--restart", is_flag=True, help="Discard what an unfinished run has left.")
@click.option("--report", is_flag=True, help="Also write NAME.html, as report = true does.")
def run(
    job_file: Path, workers: int | None, scheduler: str | None, restart: bool, report: bool
) -> Output:
    """Find where a finite-element model cracks.

    A killed run resumes.
    """
    start = time.monotonic()
    with progress_bar() as bar:
        bar.say("Reading")
        job = read_job(job_file)
        files = [str(path) for path in output_paths(job)]
        if report := report or job.report:
            for library in ("matplotlib", "plotly"):
                optional(library, "plot", "a report")
            files.append(str(report_path(job)))
        bar.say("Searching")
        progress = JobProgress(bar, start, job, report)
        with workforce(scheduler, workers) as (executor, width):
            checkpoint = Checkpoint(job, executor, restart)
            try:
                results = run_job(job, checkpoint, width, progress.searched)
            except MultiaxError:
                if checkpoint.is_empty():  # nothing to resume, so a mended job need not --restart
                    checkpoint.discard()
                raise
        bar.say("Writing")
        write_results(job, results)
        progress.wrote_the_tables()
        said = _remarks(job, results, checkpoint.reused)
        if report:
            bar.say("Drawing the report")
            threads, warnings = count_workers(workers), warnings_so_far()
            findings = findings_of(
                job, results, said, warnings, threads, progress.explained_a_place
            )
            page = job_report.render(findings, progress.drew_a_place)
            with replacing(report_path(job)) as draft:
                draft.write_text(page, encoding="utf-8")
        checkpoint.discard()
        progress.finish()
    return _output(job, results, said, checkpoint.reused, files)


def _estimated_strengths(results: dict[str, Results]) -> list[str]:
    return sorted({name for own in results.values() for name in own.estimated})


def _remarks(job: Job, results: dict[str, Results], resumed_chunks: int) -> list[str]:
    model, part = job.model, job.part
    judged = part.judged & ~model.missing
    estimated = _estimated_strengths(results)
    exacts = [own.columns["exact"] for own in results.values() if "exact" in own.columns]
    rough = int((~np.all(exacts, axis=0) & judged).sum())
    loads, limits = describe_loads(job), ["the surface"] * bool(part.surface) + [*part.regions]
    remarks = {
        f"Loads: {loads}".replace(" \n", "\n"): loads,
        f"Judged: {judged.sum():,} points, of {' and '.join(limits)}": limits,
        f"Notches: {part.notch}": part.notch,
        f"{model.missing.sum():,} points have no stress, and so no result.": model.missing.any(),
        "Stresses and normals may be in each element's own axes.": model.local_axes,
        f"The results at {rough:,} of the points are estimates, as the column exact shows. "
        "The hot spots are not among them.": rough,
        f"Estimated strengths: {', '.join(estimated)}.": estimated,
        f"Resumed, with {resumed_chunks} chunks already done.": resumed_chunks,
    }
    count = model.stress.shape[1]
    steps = "1 step or load case" if count == 1 else f"{count} steps or load cases"
    return [
        f"Model: {len(model.ids):,} {model.location}s, {steps}",
        *(remark for remark, applies in remarks.items() if applies),
    ]


def _output(
    job: Job, results: dict[str, Results], said: list[str], resumed_chunks: int, files: list[str]
) -> Output:
    model = job.model
    facts = {
        "points": len(model.ids),
        "location": model.location,
        "model_analysis": model.analysis,
        "without_stress": int(model.missing.sum()),
        "judged": int((job.part.judged & ~model.missing).sum()),
    }
    estimated = _estimated_strengths(results)
    basis = {region: list(m.provenance.notes) for region, (m, _) in job.materials.items()}
    spots = {label: _hot_spots(job, own) for label, own in results.items()}
    tables: list[str | TextTable] = []
    for label, rows in spots.items():
        tables += [_table(job, label, rows), *_about_worst(job, rows[0])] if rows else []
    return Output(
        facts
        | {"estimated": estimated, "basis": basis, "unit": job.loadings[0].unit}
        | {"resumed_chunks": resumed_chunks, "hot_spots": spots, "files": files},
        [
            *said,
            *("\n  ".join([f"Material of {r}:", *notes]) for r, notes in basis.items() if notes),
            *tables,
            f"Wrote {', '.join(files)}",
        ],
    )


def describe_loads(job: Job) -> str:
    first = job.loadings[0]
    if first.frequency is not None:
        frequencies = listed([loading.frequency or 0 for loading in job.loadings])
        return f"one period at {'each of ' * (len(job.loadings) > 1)}{frequencies} Hz"
    if first.has_named_events:
        return "".join(f"\n  {e.repeats:,.7g} × {e.name}: {e}" for e in first.events)
    return "".join(map(str, first.events))


def _about_worst(job: Job, spot: dict[str, Any]) -> list[str]:
    lines, loading = [], job.loadings[0]
    if "life" in spot:
        lines.append(f"Life at the first: {cycles(spot['life'])} {loading.unit}".rstrip())
    shares = {k.removeprefix("share_"): v for k, v in spot.items() if k.startswith("share_")}
    if words := describe_shares(shares):
        lines.append(f"Its damage comes from: {words}")
    if words := ", ".join(surface_facts(spot)):
        lines.append(f"Its surface: {words}")
    return lines


def _hot_spots(job: Job, results: Results) -> list[dict[str, Any]]:
    model = job.model
    return [
        {
            "id": model.ids[row],
            "position": None if model.positions is None else model.positions[row],
        }
        | {name: values[row] for name, values in (*model.labels.items(), *results.columns.items())}
        for row in hot_spots_of(job, results)[: job.hot_spots]
    ]


def _table(job: Job, label: str, spots: list[dict[str, Any]]) -> TextTable:
    labels, quantities = list(job.model.labels), quantities_of(job)
    title = f"Hot spots by {label}"
    endless = [spot.get("repeats", spot.get("cycles")) == math.inf for spot in spots]
    if all(endless):
        title = f"Nothing is damaged by {label}. These points have the least margin"
    if "life" in quantities:  # which says what these two do
        quantities = [name for name in quantities if name not in ("repeats", "damage")]
    if any(endless) and "safety_factor" not in quantities:
        quantities.append("endurance_usage")
    if "frequency" in spots[0]:
        quantities.append("frequency")
    rows = [
        [
            *(str(spot[name]) for name in labels),
            position(spot["position"]),
            *(
                cycles(spot[q]) if q in ("cycles", "repeats", "life") else number(spot[q], "#.4g")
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
