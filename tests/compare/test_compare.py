import json
from html.parser import HTMLParser

import numpy as np
import pytest

import multiax as mx
from support import DATASETS, TESTS, published, read_rows

OWN = TESTS / "samples" / "tests_v1.csv"


def statistics(comparison, **wanted):
    (found,) = (row for row in comparison.statistics if wanted.items() <= row.items())
    return found


def test_statistics_match_those_of_a_published_column():
    comparison = mx.compare("papadopoulos", "vu2010")
    rows = [r for r, _, _ in published("vu2010") if r["material"] == "34Cr4"]
    errors = np.array([float(row["published_error_papadopoulos"]) for row in rows])
    found = statistics(comparison, group="34Cr4", measure="error_index")
    assert [
        found[key] for key in ("tests", "mean", "std", "min", "max", "within_5")
    ] == pytest.approx(
        [
            14,
            errors.mean(),
            errors.std(ddof=1),
            errors.min(),
            errors.max(),
            np.mean(abs(errors) <= 5),
        ],
        abs=0.06,
    )
    assert found["non_conservative"] == np.mean(errors < 0)
    counts = {
        r["group"]: r["tests"]
        for r in comparison.statistics
        if (r["by"], r["measure"]) == ("load", "error_index")
    }
    assert counts["different frequencies"] == 6
    assert counts["in phase"] + counts["out of phase"] + 6 == 134
    assert counts["fixed directions"] + counts["moving directions"] == 134


class Raising(mx.Criterion):
    name = "raising"

    def evaluate(self, cycle, constants):
        raise RuntimeError("out of order")


def test_rankings_share_their_tests_and_faults_stop_nobody():
    comparison = mx.compare(["crossland", Raising(), "fogue", "papuga_pcr"])
    fair, main, apart = comparison.rankings
    assert (fair.measure, set(fair.figures)) == ("load_error", {"papuga_pcr", "fogue", "crossland"})
    assert (list(main.figures), main.tests, main.apart) == (["papuga_pcr", "crossland"], 134, False)
    assert (list(apart.figures), apart.tests, apart.apart) == (["papuga_pcr", "fogue"], 131, True)
    reasons = {(row["criterion"], row["test"]): row["skipped"] for row in comparison.skipped}
    assert len(reasons) == 134 + 3
    assert "0.5602" in reasons["fogue", "T6-1"]
    assert "out of order" in reasons["raising", "T1-1"]
    assert "were estimated (repeated_tension), which affects fogue, papuga_pcr" in " ".join(
        str(comparison).split()
    )


def test_nothing_is_estimated_on_a_named_dataset_unless_asked():
    assert len(mx.compare("sines", "vu2010").skipped) == 134
    assert {row["estimated"] for row in mx.compare("sines", "vu2010", estimate=True).rows} == {
        "repeated_tension"
    }


def test_a_table_of_ones_own_with_lives_and_planes():
    tension, torsion, static = mx.compare("findley", OWN).rows
    assert (tension["error_index"], torsion["error_index"]) == pytest.approx((10, -8), abs=1e-4)
    slope = np.log(100) / np.log(2)
    assert (tension["life_ratio"], torsion["life_ratio"]) == pytest.approx(
        (1.1**slope, 0.92**-slope), 1e-4
    )
    cone = np.degrees(np.arctan(2 * np.sqrt(250 * 150) / 100) / 2)
    assert tension["plane_angle"] == pytest.approx(cone, abs=0.01)
    assert static["kinds"] == "in phase, mean stress, fixed directions"
    assert np.isnan([static["life_ratio"], static["plane_angle"]]).all()
    assert mx.read_dataset(OWN).tests[0].material.yield_strength == 700


def test_each_dataset_is_reported_alone_and_bedkowski_judges_planes_only():
    comparison = mx.compare(["variance", "fogue"], ["simburger", "bedkowski1997"])
    assert [(r.dataset, r.measure, list(r.figures)) for r in comparison.rankings] == [
        ("simburger", "load_error", ["fogue"]),
        ("simburger", "error_index", ["fogue"]),
        ("simburger", "life_ratio", ["fogue"]),
        ("bedkowski1997", "plane_angle", ["variance"]),
    ]
    assert comparison.rankings[3].figures["variance"]["mean_cosine"] == pytest.approx(
        0.961, abs=0.002
    )
    assert comparison.rows[5]["predicted_cycles"] == pytest.approx(80186, rel=0.06)


def test_the_bundled_datasets():
    sizes = {"vu2010": 134, "froustey_lasserre": 24, "simburger": 5, "bedkowski1997": 86}
    for name in sizes:
        for test, (_, _, load) in zip(mx.datasets()[name].tests, published(name), strict=True):
            np.testing.assert_array_equal(test.load, load)
    sizes |= {"wang2018": 52, "wang2022": 51, "margetin2016": 13, "papuga_fojtik2017": 24}
    sizes |= {"bohme2026": 18, "tveit2024": 57, "khalij2017": 53, "ninic2006": 37}
    sizes |= {"carpinteri2001": 30, "pallares2018": 9, "matake1977": 8, "gough1951": 5}
    assert {name: len(d) for name, d in mx.datasets().items()} == sizes | {
        "delahay2006": 4,
        "pedranz2025": 45,
    }
    assert "Permission is hereby granted" in (DATASETS / "LICENSE.multifat").read_text()
    assert "multifat" in mx.datasets()["vu2010"].credit


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_exports_keep_hostile_names_as_text(tmp_path):
    names = {",A,": ",<script>$\\x$,", ",B,": ",=1+1,", "\nA,": "\n<script>$\\x$,"}
    for suffix in ("", "_curves"):
        text = OWN.with_stem(OWN.stem + suffix).read_text()
        for old, new in names.items():
            text = text.replace(old, new)
        (tmp_path / f"<b>{suffix}.csv").write_text(text)
    comparison = mx.compare(["findley", "crossland", "sines"], tmp_path / "<b>.csv")

    comparison.to_html(tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    assert not {"script", "b", "link"} & {
        tag for tag, _ in page.tags + Page(comparison._repr_html_()).tags
    }
    assert "<b>" in page.text
    sources = [attributes["src"] for tag, attributes in page.tags if tag == "img"]
    assert len(sources) == 12
    assert all(source.startswith("data:image/png") for source in sources)

    comparison.to_csv(tmp_path / "rows.csv")
    rows = read_rows(tmp_path / "rows.csv")
    assert (rows[2]["material"], float(rows[1]["error_index"])) == (
        "'=1+1",
        pytest.approx(-8, abs=1e-4),
    )
    comparison.to_json(tmp_path / "all.json")
    assert json.loads((tmp_path / "all.json").read_text())["rows"][2]["material"] == "=1+1"
    assert comparison.to_pandas().groupby("criterion").usage.count().tolist() == [3, 3, 0]
    with pytest.raises(mx.MultiaxError, match="cannot write"):
        comparison.to_csv(tmp_path / "nowhere" / "rows.csv")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("xx_mean", "xx_men", "column 8.*Did you mean 'xx_mean'"),
        ("xx_mean", "sxx_amplitude", "duplicate"),
        ("yz_phase", "yz_phase [rad]", "degrees"),
        (",440,", ",,", "line 2, column 7.*empty"),
        (",300,200,", ",-300,200,", "line 4: reversed_tension.*positive"),
        ("100000,1,0,0", "100000,1,,0", "line 2: an observed plane needs all"),
        ("cycles", "cycles [10^3]", "multiply the values out"),
        ("source", "runout", "run-out"),
        ("1,B", "2,B", "format_version is 2"),
    ],
)
def test_bad_tables(tmp_path, old, new, message):
    (tmp_path / "t.csv").write_text(OWN.read_text().replace(old, new))
    with pytest.raises(mx.MultiaxError, match=message):
        mx.read_dataset(tmp_path / "t.csv")


def test_fitting_recovers_the_parameter_that_made_the_tests():
    material = mx.Material("A", reversed_tension=400, reversed_torsion=250)
    tests = []
    for lag in (30, 60, 90, 120):
        factor = abs(np.cos(np.radians(lag - 1)) + np.sin(np.radians(lag - 1))) ** 0.2
        shear = np.sqrt((250 - (250 / 400 - 3**-0.5) * 300) ** 2 - 300**2 / 3) / factor
        tests.append(
            mx.FatigueTest(
                str(lag), material, {"xx": mx.Wave(300), "xy": mx.Wave(shear, phase=lag)}
            )
        )
    dataset = mx.Dataset("made", tuple(tests))
    fit = mx.fit_parameter("crossland_star", "n", dataset, material="A")
    assert (fit.value, fit.criterion.n, fit.rms_error) == pytest.approx((0.2, 0.2, 0), abs=1e-5)
    assert (fit.tests, list(fit.skipped)) == (("30", "60", "90"), ["120"])
    with pytest.warns(mx.MultiaxWarning, match="at a bound"):
        mx.fit_parameter("crossland_star", "n", dataset, bounds=(0, 0.1))
    with pytest.raises(mx.MultiaxError, match="changes nothing"):
        mx.fit_parameter("crossland_star", "n", "vu2010", material="30NCD16 tension")
