"""All that a job's report shows."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .._io.text import file_errors, inputs_so_far
from .job import Job
from .places import Place, explained
from .run import Results, first_to_crack_of, hot_spots_of


@dataclass(frozen=True)
class Findings:
    job: Job
    results: Mapping[str, Results]
    places: Mapping[str, Sequence[Place]]  # by criterion
    first_to_crack: Mapping[str, Place]
    """A target life ranks the places by safety factor, so this may be none of them."""
    remarks: Sequence[str]
    warnings: Sequence[str]
    files: Sequence[tuple[Path, int, str]]  # each with its size and SHA-256


def findings_of(
    job: Job,
    results: Mapping[str, Results],
    remarks: Sequence[str],
    warnings: Sequence[str],
    workers: int,
    did_a_place: Callable[[], object],
) -> Findings:
    places: dict[str, list[Place]] = {label: [] for label in results}
    for label, own in results.items():
        for row in hot_spots_of(job, own).tolist():
            places[label].append(explained(job, label, own, row, workers))
            did_a_place()
    first_to_crack = {}
    for label, own in results.items():
        row = first_to_crack_of(job, own)
        known = [place for place in places[label] if place.row == row]
        first_to_crack[label] = known[0] if known else explained(job, label, own, row, workers)
    files = [_described(path) for path in inputs_so_far() if path.is_file()]
    return Findings(job, results, places, first_to_crack, remarks, warnings, files)


def _described(path: Path) -> tuple[Path, int, str]:
    with file_errors(path), path.open("rb") as file:
        return path, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest()
