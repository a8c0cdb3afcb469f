"""Tables in many layouts, each with the values that it means.

As a program, it prints a letter for each seed: what the installed multiax makes of that table.
`released/tables.txt` is that record for release 0.1.
"""

import random
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import multiax as mx

RIGHT, WARNED, REFUSED, MISREAD_WITH_WARNING, MISREAD = "r", "w", "-", "m", "X"

_HEADERS = {
    "history": [
        ["sxx"],
        ["sxx", "sxy"],
        ["S11", "S22", "S12"],
        ["sigma_x", "tau_xy"],
        ["Stress XX", "Stress YY"],
        ["Normal Stress X", "Shear Stress XY"],
    ],
    "channels": [
        ["Force"],
        ["F", "M"],
        ["Kraft", "Moment", "Weg"],
        ["Load 1", "Load 2"],
        ["Force X", "Force Y", "Moment Z"],
        ["Force(1)", "Force(2)"],
    ],
    "points": [["cycles", "strength"], ["N", "S"], ["Cycles N", "Stress S"]],
}
_COLUMNS = {"sxx": 0, "S11": 0, "sigma_x": 0, "Stress XX": 0, "Normal Stress X": 0, "S22": 1}
_COLUMNS |= {"Stress YY": 1, "sxy": 3, "S12": 3, "tau_xy": 3, "Shear Stress XY": 3}
_TOPS = [
    *[[]] * 6,
    [["Shaft of the north rig"]],
    [["Stress time history"]],
    [["Test 12 of 2024"]],
    [["# written by the rig"]],
    [["# gauge 1", "gauge 2"]],
    [["Rig", "north"]],
    [["Material", "steel"]],
    [["Rig", "north", "hall", "two", "east", "wing"]],
    [["Time", "noon"], ["Rate", "100"]],
    [["Specimen", "A1"], ["Diameter", "10", "mm"]],
    [["Max stress", "300", "MPa"], ["Frequency", "10", "Hz"]],
    [["Date", "2026-12-18", "Time", "10:00:00"]],
    [["Time", "10:11:12"], ["Channels", "2"], ["X0", "0", "0"], ["***End_of_Header***"]],
    [["*" * 20], ["Report"], ["*" * 20]],
]
_ENDS = [*[[]] * 8, ["", "The run ended at noon."], ["End of data"], ["", "CPU time was 12 s"]]


@dataclass
class Case:
    kind: str
    text: str
    values: np.ndarray
    options: dict

    def read(self, path):
        if self.kind == "points":
            return np.transpose(mx.read_sn_points(path, **self.options))
        reader = mx.read_history if self.kind == "history" else mx.read_channels
        return np.asarray(reader(path, **self.options))

    def outcome(self, path):
        path.write_text(self.text, "utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                is_right = np.array_equal(self.read(path), self.values)
            except mx.MultiaxError:
                return REFUSED
        if caught:
            return WARNED if is_right else MISREAD_WITH_WARNING
        return RIGHT if is_right else MISREAD


def generate(seed):
    rng = random.Random(seed)

    def pick(*options):
        return options[int(rng.random() * len(options))]  # `random` alone is stable over versions

    kind = pick("history", "history", "channels", "channels", "points")
    names, steps = pick(*_HEADERS[kind]), pick(2, 3, 8, 60)
    places = pick(0, 1, 2)
    values = np.array(
        [[round(400 * rng.random() - 99, places) for _ in names] for _ in range(steps)]
    )
    if kind == "points":
        values = abs(values) + np.array([20_000, 100])
    delimiter, mark = pick(",.", ",.", ";,", ";.", "\t.", "\t,", " .", " ,", "|.", ("   ", "."))
    cells = [[f"{value:.{places}f}".replace(".", mark) for value in row] for row in values]
    values = np.array([[float(cell.replace(",", ".")) for cell in row] for row in cells])
    unit = "kN" if kind == "channels" else "MPa"
    columns = [
        (name, "-" if kind == "points" and not i else unit, [row[i] for row in cells])
        for i, name in enumerate(names)
    ]
    options, is_spaced = {}, delimiter[0] == " "
    is_bare = kind != "points" and rng.random() < 0.12
    if kind != "points" and not is_bare and rng.random() < 0.6:
        times = [f"{step / 2:.1f}".replace(".", mark) for step in range(steps)]
        columns.insert(0, (pick("time", "Time", "t", "Zeit"), "s", times))
    if not is_bare and rng.random() < 0.15:
        remarks = [pick("ok", "start", "ok" if is_spaced else "") for _ in range(steps)]
        columns.append((pick("note", "Remarks", "state"), "-", ["start", *remarks[1:]]))
    if not (is_bare or is_spaced) and rng.random() < 0.12:
        columns.insert(0, ("", "", list(map(str, range(steps)))))
    if is_bare and kind == "history":
        options["order"] = [("xx", "yy", "", "xy")[_COLUMNS[name]] for name in names]
    elif kind == "channels" and not is_bare and rng.random() < 0.4:
        options["names"] = names

    def line(row):
        return delimiter.join(f'"{c}"' if delimiter == " " and " " in c else c for c in row)

    headings, units, data = zip(*columns, strict=True)
    header = pick(
        *[[line(headings)]] * 3,
        [line(f"{h} [{u}]" if u else h for h, u in zip(headings, units, strict=True))],
        [line(headings), line(units)],
        [line(headings), line(f"({u})" if u else "" for u in units)],
        [line(headings), "", line(units)],
        [line(units), line(headings)],
        [line(headings), line(["---"] * len(headings))],
        ["# " + line(headings)],
        [line(headings), "# started"],
    )
    top = [row[0] if len(row) == 1 else delimiter.join(row) for row in pick(*_TOPS)]
    lines = [
        *top,
        *pick([], [""]),
        *([] if is_bare else header),
        *map(line, zip(*data, strict=True)),
    ]
    if kind == "history":
        stress = np.zeros((steps, 6))
        stress[:, [_COLUMNS[name] for name in names]] = values
        values = stress
    return Case(kind, "\n".join([*lines, *pick(*_ENDS), ""]), values, options)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        outcomes = (generate(s).outcome(Path(folder, "t.csv")) for s in range(int(sys.argv[1])))
        print("".join(outcomes))
