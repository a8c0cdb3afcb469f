"""All that a job's report shows."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .._io.text import file_errors, inputs_so_far
from .job import Job
from .places import Place, hot_places
from .run import Results


@dataclass(frozen=True)
class Findings:
    job: Job
    results: Mapping[str, Results]
    places: Mapping[str, Sequence[Place]]  # by criterion
    remarks: Sequence[str]
    warnings: Sequence[str]
    files: Sequence[tuple[Path, int, str]]  # each with its size and SHA-256


def findings_of(
    job: Job,
    results: Mapping[str, Results],
    remarks: Sequence[str],
    warnings: Sequence[str],
    workers: int,
) -> Findings:
    places = {label: hot_places(job, label, own, workers) for label, own in results.items()}
    files = [_described(path) for path in inputs_so_far() if path.is_file()]
    return Findings(job, results, places, remarks, warnings, files)


def _described(path: Path) -> tuple[Path, int, str]:
    with file_errors(path), path.open("rb") as file:
        return path, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest()
