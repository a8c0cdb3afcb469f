"""Prints the table of docs/validation.md: published against computed values."""

import warnings

import numpy as np

import multiax as mx

DATA = mx.datasets()
VU = {test.name: test for test in DATA["vu2010"].tests}
TSAPI_TABLE_15 = "T2-6 T2-7 T2-9 T3-8 T3-9 T3-11 T3-13 T4-4 T4-5 T4-6 T4-8 T4-9"


def listed(values, pattern):
    return "; ".join(format(value, pattern) for value in values)


def error_index(test, criterion):
    return mx.assess(test.load, test.material, criterion).error_index


def simburger():
    tests = [test for test in DATA["simburger"].tests if "usage_robert" in test.published]
    for name in ("robert", "fogue"):
        usages = [mx.assess(test.load, test.material, name).usage for test in tests]
        lives = [mx.life(test.load, test.curves, name).cycles for test in tests]
        for what, values, pattern in (("usage", usages, ".3f"), ("life", lives, ",.0f")):
            printed = [test.published[f"{what}_{name}"] for test in tests]
            label = f"{what} by `{name}`, tests 2143, 2183 and 2203"
            yield "Vidal 1996", label, listed(printed, pattern), listed(values, pattern)


def vu():
    for name in ("crossland", "papadopoulos", "dang_van"):
        tests = [test for test in VU.values() if "error_crossland" in test.published]
        tests = [test for test in tests if (name, test.name) != ("crossland", "T1-10")]
        if name == "dang_van":
            tests = [test for test in tests if "in phase" in test.kinds]
        gap = max(abs(error_index(test, name) - test.published[f"error_{name}"]) for test in tests)
        yield "Vu 2010", f"error index by `{name}`", f"{len(tests)} tests", f"all within {gap:.2f}"


def tsapi():
    errors = [error_index(VU[name], "crossland") for name in ("T4-2", "T4-6", "T4-9")]
    yield (
        "Tsapi 2013",
        "Table 11: T4-2, T4-6 and T4-9",
        "-27.27; -25.12; -14.97",
        listed(errors, ".2f"),
    )
    stars = [mx.criteria()["crossland_star"].configure(n=2.0**-k) for k in range(1, 6)]
    counts = [
        sum(abs(error_index(VU[n], star)) <= 5 for n in TSAPI_TABLE_15.split()) for star in stars
    ]
    yield (
        "Tsapi 2013",
        "Table 15: tests within 5 %, n = 1/2 to 1/32",
        "5; 6; 7; 8; 8",
        listed(counts, "d"),
    )


def bedkowski():
    for name, within, printed in (
        ("variance", 0, 0.961),
        ("robert", 0, 0.908),
        ("robert", 0.01, 0.908),
    ):
        dots = [
            np.abs(
                mx.fracture_planes(t.load, t.material, name, within=within) @ t.observed_normal
            ).max()
            for t in DATA["bedkowski1997"].tests
        ]
        label = f"mean dot product by `{name}`, `within={within}`"
        yield "Będkowski 1997", label, f"{printed}", f"{np.mean(dots):.3f}"


def codes_and_standards():
    load, material = (
        mx.harmonic(xx=411, xy=205),
        mx.Material(reversed_tension=540.97, reversed_torsion=352),
    )
    values = (
        mx.Cycle(load).deviatoric_amplitude[0],
        3.52 * mx.assess(load, material, "crossland").error_index,
    )
    yield (
        "Code_Aster SZLZ107a",
        "Ja; t (E - 1) by `crossland`",
        "313.579; -8.281",
        listed(values, ".3f"),
    )
    cycle = mx.Cycle(mx.harmonic(xx=100, yy=-200))
    formulas = (lambda p: p.shear_amplitude, lambda p: p.normal_max)
    values = [cycle.at_maximum(formulas[0], formula)[0] for formula in formulas]
    yield "Code_Aster SSLV135a", "τa; σmax", "150; 50", listed(values, ".3f")
    cycles = mx.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    counts = [cycles.count[cycles.range == size].sum() for size in (3, 4, 6, 8, 9)]
    yield (
        "ASTM E1049",
        "counts of ranges 3, 4, 6, 8 and 9",
        "0.5; 1.5; 0.5; 1; 0.5",
        listed(counts, "g"),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", mx.MultiaxWarning)
    print("| Source | Quantity | Published | Computed |\n|---|---|---|---|")
    for rows in (simburger, vu, tsapi, bedkowski, codes_and_standards):
        for row in rows():
            print("|", " | ".join(row), "|")
