"""A job as one HTML page: the verdict, the part, why each hot spot is one, and what it rests on."""

import platform
from collections.abc import Callable, Iterator, Sequence
from importlib import metadata
from typing import Any

import numpy as np

from .._base.errors import muted
from .._cracks.explanation import ANALYSES
from .._job.findings import Findings
from .._job.outside import outside_of
from .._job.places import Place
from .._materials.curves import Basquin, SNCurve
from .._materials.material import STRENGTHS, Material
from .._running.parallel import instruction_set
from .._version import __version__
from .page import bullets, folded, page, paragraph, picture
from .part_plots import VIEW_HELPER, scale_of, view_library, view_script
from .point_plots import outcome, panels
from .strength_plots import sn_curves
from .text_table import TextTable, cycles, direction, number, position, surface_facts

# What the page can hold and stay under 20 MB.
_MOST_VIEWS, _MOST_EXPLAINED = 2, 24


def render(findings: Findings, did_a_place: Callable[[], object]) -> str:
    job = findings.job
    labels = sorted(findings.places, key=lambda label: -np.nanmax(findings.results[label].severity))
    opening = "".join(_verdict(findings, label) for label in labels)
    if count := len(findings.warnings):
        opening += (
            f'<p><a href="#part{len(labels)}">{count} warning{"s" * (count > 1)}</a> to read.</p>'
        )
    sections, scripts = [], []
    for i, label in enumerate(labels):
        view = ""
        if job.model.positions is not None and i < _MOST_VIEWS:
            view, script = _view(findings, label, f"view{i}")
            scripts.append(script)
        spots = _hot_spots(findings, label, max(1, _MOST_EXPLAINED // len(labels)), did_a_place)
        sections.append((f"By {label}", view + "\n".join(spots)))
    sections.append(("What the answer rests on", "\n".join(_basis(findings))))
    closing = view_library() + VIEW_HELPER + "".join(scripts) if scripts else ""
    return page(f"Fatigue of {job.output.name.removesuffix('_result')}", opening, sections, closing)


def _name(findings: Findings, place: Place) -> str:
    return ", ".join(f"{key} {ids[place.row]}" for key, ids in findings.job.model.labels.items())


def _verdict(findings: Findings, label: str) -> str:
    job, columns = findings.job, findings.results[label].columns
    place = findings.first_to_crack[label]
    result, where = place.why.result, f"at {_name(findings, place)}"
    if job.analysis == "assess":
        fails = result.usage >= 1
        text = (
            f"By {label}, the part {'cracks' if fails else 'holds'}: the usage is "
            f"{result.usage:.3f} {where}, and the safety factor {result.safety_factor:.3f}."
        )
    else:
        fails = getattr(result, ANALYSES[job.analysis][1]) < np.inf
        margin = f". The usage at the endurance limit is {result.endurance_usage:.3f}" * (not fails)
        text = (
            f"By {label}: {outcome(place.why)[0].lower()}{outcome(place.why)[1:]}{margin}, {where}."
        )
        if "safety_factor" in columns:
            factor = np.nanmin(columns["safety_factor"])
            text += f" The safety factor on load for the target life is {factor:.3f}."
            fails = factor < 1
        text += " A pass is the whole load history." * (" passes" in text)
    judged = ~np.isnan(findings.results[label].severity)
    if outside := int((judged & ~columns["in_domain"]).sum()):
        text += (
            f" But the stress exceeds Rm or the method's range at {outside:,} of the points"
            f"{', this one too' * (not result.in_domain)}: read the warnings."
        )
    return paragraph(text, "verdict bad" if fails or outside else "verdict")


def _view(findings: Findings, label: str, element: str) -> tuple[str, str]:
    job, columns = findings.job, findings.results[label].columns
    quantity = "life" if "life" in columns else ANALYSES[job.analysis][1]
    caption = {
        "life": f"life in {job.loadings[0].unit or 'your unit'}",
        "repeats": "life in passes",
    }
    caption |= {"cycles": "life in cycles", "endurance_usage": "usage at the endurance limit"}
    if quantity != "usage" and not np.isfinite(columns[quantity]).any():
        quantity = "endurance_usage"
    scale = scale_of(columns[quantity], low_is_worst=not quantity.endswith("usage"))
    outside = outside_of(job.model, scale.shades)
    spots = np.asarray(job.model.positions)[[place.row for place in findings.places[label]]]
    notes = f"Colour: {caption.get(quantity, quantity)}; grey has no result."
    notes += " Drag to turn, scroll to zoom. The numbers show through the part."
    notes += (
        " The mesh is drawn coarser, with the worst value of each patch." * outside.is_coarsened
    )
    markup = f'<div class="part" id="{element}"></div>{paragraph(notes, "note")}'
    return markup, view_script(element, outside, scale, spots)


def _hot_spots(
    findings: Findings, label: str, most_explained: int, did_a_place: Callable[[], object]
) -> Iterator[str]:
    job, places, columns = findings.job, findings.places[label], findings.results[label].columns
    positions = job.model.positions
    factor = ["safety_factor"] * ("target_repeats" in job.analyse.keywords)
    rows = [
        [
            f"{i}",
            _name(findings, place),
            outcome(place.why),
            *(number(columns[name][place.row], "#.4g") for name in factor),
            position(None if positions is None else positions[place.row]),
            direction(place.why.result.normal),
            "yes" if place.why.result.in_domain else "NO",
        ]
        for i, place in enumerate(places, 1)
    ]
    headings = [
        "",
        "point",
        "result",
        *["safety factor"] * len(factor),
        "position",
        "plane normal",
        "in range",
    ]
    if len(places) > most_explained:
        yield paragraph(f"The first {most_explained} hot spots have pictures.", "note")
    yield TextTable("Hot spots", headings, rows, labels=3).html()
    if spacing := job.spacing * (positions is not None):
        yield paragraph(f"Each is the worst point within {spacing:.3g} of it.", "note")
    for i, place in enumerate(places[:most_explained], 1):
        own = {key: values[place.row] for key, values in columns.items()}
        facts = [f"material of {place.region}", *surface_facts(own)]
        if "frequency" in own:
            facts.append(f"frequency {own['frequency']:z.3g}")
        drawn = [picture(name, draw) for name, draw in panels(place.why)]
        summary = f"{i}. {outcome(place.why)} at {_name(findings, place)}"
        yield folded(summary, paragraph("; ".join(facts), "note") + "\n".join(drawn), i == 1)
        did_a_place()


def _basis(findings: Findings) -> Iterator[str]:
    job = findings.job
    yield "<h3>Warnings</h3>" + (bullets(findings.warnings or ["None."]))
    yield "<h3>Model and loads</h3>" + bullets(findings.remarks)
    yield "<h3>Method</h3>" + bullets(_methods(findings))
    for region, (material, _) in job.materials.items():
        yield TextTable(
            f"Material of {region}: {material.name or 'unnamed'}",
            ["strength", "value", ""],
            list(_strengths(material)),
            labels=3,
        ).html()
        yield bullets(material.provenance.notes)
        if any(isinstance(getattr(material, name), SNCurve) for name in STRENGTHS):
            with muted():
                yield picture("S-N curves", sn_curves, material)
    files = [[str(path), f"{size:,}", digest[:16]] for path, size, digest in findings.files]
    yield TextTable("Files read", ["file", "bytes", "SHA-256 begins"], files).html()
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "scipy"))
    yield paragraph(
        f"multiax {__version__} with {instruction_set()} kernels, Python "
        f"{platform.python_version()}, {libraries}."
    )


def _methods(findings: Findings) -> Iterator[str]:
    options = findings.job.analyse.keywords
    plain = (f"{key} = {value}" for key, value in options.items() if key not in ("law", "counting"))
    yield "; ".join([f"analysis = {findings.job.analysis}", *plain])
    for label, criterion in findings.job.criteria.items():
        yield _plugin(criterion)
        result = findings.places[label][0].why.result
        if findings.job.analysis == "damage":
            yield f"With {label}, cycles are counted on {result.counting}; {_plugin(result.law)}"


def _plugin(plugin: Any) -> str:
    settings = ", ".join(
        f"{key} = {value}" for key, value in plugin.parameters.items() if value is not None
    )
    return " ".join(
        [f"{plugin}{f' ({settings})' * bool(settings)}: {plugin.source}.", *plugin.doubts]
    )


def _strengths(material: Material) -> Iterator[Sequence[str]]:
    for name in STRENGTHS:
        if (value := getattr(material, name)) is None:
            continue
        text = number(value(1e6) if isinstance(value, SNCurve) else value, ".4g")
        text += " at 1,000,000 cycles" * isinstance(value, SNCurve)
        if isinstance(value, Basquin):
            text += f", slope {value.slope:.3g}" + f", knee at {cycles(value.knee or 0)}" * bool(
                value.knee
            )
            text += f", then {value.slope_after_knee or 0:.3g}" * bool(value.slope_after_knee)
        yield [name.replace("_", " "), text, "estimated" * (name in material.estimated)]
