import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import multiax as mx
from multiax._io.text import Text

CLEAN = "time,sxx,sxy\n0,1250.5,-3\n0.5,-0.25,100\n"
STRESS = [[1250.5, 0, 0, -3, 0, 0], [-0.25, 0, 0, 100, 0, 0]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "gauge.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return mx.read_history(path, **options)

    return read


ORDINARY = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "code page": ("Prüfung\nZeit;Sxx [N/mm²];Sxy [N/mm²]\n" + GERMAN[13:]).encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "  time (s)   Sxx [MPa] Sxy [MPa]\n 0  1250.5 -3\n 0.5 -0.25   100",
    "numpy header": "# time sxx sxy\n0 1250.5 -3\n0.5 -0.25 100\n",
    "decimal commas": GERMAN,
    "excel hint": "sep=;\n" + GERMAN,
    "quoted decimal commas": 'time,sxx,sxy\n0,"1250,5",-3\n"0,5","-0,25",100\n',
    "grouped": GERMAN.replace("1250", "1.250"),
    "grouped by spaces": GERMAN.replace("1250", "1\u202f250"),
    "fortran": CLEAN.replace("1250.5", "1.2505D+03"),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "title and metadata": 'Stress sxx of the 5" shaft\nTime,noon\nRate,100\n\n' + CLEAN,
    "comments": "# rig 4\n"
    + CLEAN.replace("\n0.5", "\n# paused\n0.5").replace("\n0,", "\n# go, go\n0,"),
    "unit row": CLEAN.replace("\n0,", "\ns,MPa,N/mm2\n0,"),
    "broken header": CLEAN.replace("sxx", '"sxx\n[MPa]"'),
    "empty rows and trailing separators": CLEAN.replace("\n", ",,\n,,,\n\n"),
    "other columns": ",T [°C],SXY,note,exx,t,σxx\n0,20,-3,a b,1,0,1250.5\n1,21,100,,1,0.5,-0.25\n",
    "minutes": "Elapsed Time,sxx,sxy\n00:59.5,1250.5,-3\n01:00.0,-0.25,100\n",
    "german dates": "Zeit;sxx;sxy\n18.12.2026 23:59:59,5;1250,5;-3\n19.12.2026 "
    "00:00:00,0;-0,25;100\n",
    "a column called #": "#\ttime\tsxx\tsxy\tnote\n1\t0\t1250.5\t-3\n2\t0.5\t-0.25\t100\n#END\n",
    "a marked header": "#" + CLEAN.replace("sxx", "S11"),
    "merged cells": "time,sxx,Shear stress\n,,txy\n" + CLEAN[13:],
    "a group above the names": "Time,Stress [MPa],\n,sxx,sxy\n" + CLEAN[13:],
    "units on top": "s,MPa,MPa\n" + CLEAN,
    "pandas with two levels": ",sxx,sxy\n,MPa,MPa\ntime,,\n" + CLEAN[13:],
    "spaces, and no unit for time": "time sxx sxy\n     MPa MPa\n0 1250.5 -3\n0.5 -0.25 100\n",
    "a stress in the title": "Max stress;300;MPa\nFrequency;10;Hz\n\n" + GERMAN,
    "a long preamble": "Time,10:11\nChannels,2\nAxis,Time,Time\nX0,0,0\n" + CLEAN,
    "rows about the channels": GERMAN.replace(
        "\n0;", "\ns;MPa;MPa\n" + "2.1.24 10:11;" * 3 + "\n" + "a;b;c\n" * 5 + "0;"
    ),
    "an empty last column": CLEAN.replace("sxy", "sxy,note"),
    "a temperature": "time,T,sxx,sxy\n0,20,1250.5,-3\n0.5,20,-0.25,100\n",
    "french dates": "Temps;sxx;sxy\n31/01/2026 23:59:59,5;1250,5;-3\n1/2/2026 0:00:00;-0,25;100\n",
    "american dates": "time,sxx,sxy\n1/31/26 11:59:59.5 PM,1250.5,-3\n2/1/26 12:00 AM,-0.25,100\n",
    "units in brackets between spaces": "t sxx sxy\n[s] [MPa] [MPa]\n0 1250.5 -3\n0.5 -0.25 100",
    "a ruler": "t,sxx,sxy\n---,---,---\n" + CLEAN[13:],
    "a date in the title": "Date,2026-12-18,Time,10:00:00\n" + CLEAN,
    "a stress in the title's words": "S355,Rm = 510 MPa,E = 210 GPa\n" + CLEAN,
    "doubled line ends": ("time,sxx,Shear\n,,txy\n" + CLEAN[13:]).replace("\n", "\r\r\n"),
    "two times": "T [s],sxx,sxy,Elapsed time [h]\n0,1250.5,-3,7\n0.5,-0.25,100,8\n",
    "other quantities": "t,sxx,sxy,Vorschub [mm],s_axial [mm],Node\n0,1250.5,-3,1,1,1\n"
    "0.5,-0.25,100,1,1,1\n",
    "clock": "time,sxx,sxy\n9:59:59.5,1250.5,-3\n10:00:00,-0.25,100\n",
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_files_equal_the_clean_one(read, name):
    history = read(ORDINARY[name])
    assert (history.tolist(), history.time.tolist()) == (STRESS, [0, 0.5])


@pytest.mark.parametrize(
    ("component", "names"),
    [
        (
            0,
            [
                "sxx",
                "S11",
                "S.S11",
                "S-S11",
                "sigma_x",
                "σxx",
                "SX",
                "Sxx [MPa]",
                "xx",
                "Stress XX",
                "sxx_MPa",
            ],
        ),
        (3, ["txy", "tau_xy", "τxy", "S12", "SYX", "σ₁₂", "SIXY"]),
        (4, ["S23", "SYZ", "tau_zy"]),
        (5, ["SZX", "S13", "S.S13", "txz"]),
    ],
)
def test_column_names(read, component, names):
    for name in names:
        history = read(f"{name}\n7\n")
        assert history.tolist() == [[7 * (i == component) for i in range(6)]], name
        assert list(history.columns.values()) == [name]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sxx,S_Mises\n1,2\n", r"column 2 \('S_Mises'\): it looks like a stress"),
        ("sxx,sxq\n1,2\n", "looks like a stress"),
        ("sxx,hoop [MPa]\n1,2\n", "looks like a stress"),
        ("sxy,S21\n1,2\n", "column 2.*duplicate"),
        ("sxx [MPa],syy [Pa]\n1,2\n", "mixed units"),
        ("sxx,syy\nMPa,ksi\n1,2\n", "mixed units"),
        ("sxx [kN]\n1\n", "not a unit of stress"),
        ("sxx,syy\n1,2\n3,\n", r"gauge.csv, line 3, column 2 \('syy'\): the cell is empty"),
        ("sxx,syy\nnan,nan\n1,2\n", "line 2.*NaN"),
        ("sxx,syy\n1,2\n#N/A,2\n", "line 3.*'#N/A' is not a number"),
        ("sxx,syy\n1,2\n1e999,2\n", "line 3"),
        ("1,2\nsxx,syy\n3,4\n", "line 1: data above the header"),
        ("sxx syy szz\n1 2 3\n4 5\n", "line 3: 2 values for 3 columns"),
        ("sxx,syy\n1,5,2,5\n", "decimal commas"),
        ("sxx;syy\n1,5;2.5\n", "decimal mark"),
        ("sxx\tsyy\n1,250\t7\n", "could be 1250 or 1.25"),
        ("sxx;syy\n1.250;7\n", "could be 1.25 or 1250"),
        ("1,2,3,4,5,6\n", "no header.*order="),
        ("t,sxx\n0,1\n1,2\n1,3\n", "line 4.*time must increase"),
        ("n,sxx\n1,1\n2,2\nTotal,3\n", "line 4: remove this summary row"),
        ('sxx,note\n1,a\n2,"b\n3,c\n', "never closed"),
        ("sxx,syy\n", "no data"),
        ("t,sxx\n0,1\n\nt,sxx,syy\n1,2,3\n", "line 4"),
        ("sxx sxy\n1 2\n******** 5\n3 4\n", "line 3"),
        ("sxx;sxy\n1;2\n#ÜBERLAUF!;5\n", "line 3"),
        ("step,sxx\n1,100\n2,-100\nSpanne,200\n", "line 4.*summary row"),
        ("sxx\n01. Mai\n200\n", "line 2.*not a number"),
        ('sxx\n"1,250"\n900\n', "could be 1250 or 1.25"),
        *(
            (f"sxx,{name}\n1,2\n", "column 2.*looks like a stress")
            for name in (
                "Schub",
                "Cisaillement",
                "S_hoop",
                "P1.SYY",
                "Step1.S22",
                "solid.sy",
                "Ïƒyy",
                "?y",
            )
        ),
        ("sxx;σ22\n1;2\n".encode("cp1253"), "column 2.*give encoding="),
        ("hoop stress,axial stress\n1,2\n", "column 1.*looks like a stress"),
        ("s,MPa,ksi\ntime,sxx,sxy\n0,1,2\n", "mixed units"),
        ("Normal [MPa],Shear [ksi]\nsxx,sxy\n1,2\n", "mixed units"),
        ("time sxx sxy\n     MPa ksi\n0 1 2\n", "mixed units"),
        ("sxx,sxy\n100,\n1,2\n", "line 2, column 2.*empty"),
        ("sxx,sxy\nMPa,MPa\nNA,NA\n1,2\n", "line 3, column 1.*'NA'"),
        ("sxx,sxy\n(100),(50)\n1,2\n", "line 2, column 1"),
        ("time,sxx\n0,1\nA pause\n1,2\n", "line 3, column 1.*'A pause' is not a number"),
        ("sxx\n1\n2\noverload\n", "line 4"),
        ("time,sxx\n0,1\nerror\n", "line 3"),
        ("case,sxx\na,1\nb\n", "line 3.*empty"),
        (",step,sxx\n,1,100\n,2,-100\n,Total,0\n", "line 4: remove this summary row"),
        (",step,sxx\n,1,100\n,2,-100\n,Spanne,0\n", "line 4.*summary row"),
        ("state,sxx\nmax,1\nmin,-1\nrange,2\n", "line 4: remove this summary row"),
        ("time,sxx\n26/12/18 23:59,1\n26/12/19 0:00,2\n", "line 3.*may start with"),
        ("material;sxx\n1.4301;1.250\n", "could be 1.25 or 1250"),
        ("time,sxx\n1/2/2026 9:00,1\n1/3/2026 9:00,2\n", "line 3.*may start with"),
        ("", "empty"),
        (b"PK\3\4\0\0\0\0", "not a text file"),
    ],
)
def test_ambiguous_and_bad_files_name_the_cause(read, content, message):
    with pytest.raises(mx.MultiaxError, match=message):
        read(content)


def test_options_settle_what_the_file_cannot(read):
    assert read("1,2,3,4,5,6\n", order="S11 S22 S33 S12 S13 S23").tolist() == [[1, 2, 3, 4, 6, 5]]
    assert read("0;9;1,5\n", order=["time", "-", "xy"]).tolist() == [[0, 0, 0, 1.5, 0, 0]]
    assert read("sxx\tsyy\n1,250\t7\n", decimal=",")[0, 0] == 1.25
    assert read("sxx,S_Mises\n1,2\n", ignore="S_Mises")[0, 0] == 1
    assert read("σxx\n4\n".encode("cp1253"), encoding="cp1253")[0, 0] == 4
    with pytest.raises(mx.MultiaxError, match=r"line 1.*NaN"):
        read("100,NaN,3\n1,2,3\n", order="xx,yy,xy")
    with pytest.raises(mx.MultiaxError, match="disagrees with the stated order"):
        read("sxx,syy\n1,2\n", order="yy,xx")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sxx,Torsion\n300,200\n", "the unknown column 'Torsion' is not read"),
        ("sxx,Node 12 XY\n300,200\n", "'Node 12 XY' is not read"),
        ("sxx,,sxy\n300,200,0\n", "column 2 holds numbers but has no name"),
    ],
)
def test_unread_numbers_are_mentioned(read, content, message):
    with pytest.warns(mx.MultiaxWarning, match=message):
        assert read(content).tolist() == [[300, 0, 0, 0, 0, 0]]


def test_an_unnamed_first_column_that_is_no_index_is_mentioned(read):
    with pytest.warns(mx.MultiaxWarning, match="column 1 holds numbers"):
        assert read(",sxy\n300,1\n-300,2\n")[:, 3].tolist() == [1, 2]


def test_a_stated_order_names_unclear_columns(read):
    content = "time,sxx,Torsion\n0,300,200\n"
    assert read(content, order="time,xx,xy").tolist() == [[300, 0, 0, 200, 0, 0]]
    assert read("time,Torsion\n0,200\n", order="time,xy").tolist() == [[0, 0, 0, 200, 0, 0]]
    for options in ({"order": "time,xx,-"}, {"ignore": np.array(["torsion", "other"])}):
        assert read(content, **options).tolist() == [[300, 0, 0, 0, 0, 0]]
    with pytest.raises(mx.MultiaxError, match=r"column 2.*disagrees with the stated order"):
        read("time,Force\n0,300\n", order="time,xx")
    with pytest.raises(mx.MultiaxError, match="mixed units above line 2"):
        read("Zug [MPa],Schub [ksi]\n300,20\n", order="xx,xy")


@pytest.mark.parametrize("first", ["300,150,peak", "nan,nan", "#N/A,", "300"])
def test_a_faulty_first_row_is_no_title(read, first):
    with pytest.raises(mx.MultiaxError, match="line 1"):
        read(f"{first}\n100,50\n-100,-50\n", order="xx,xy")


@pytest.mark.parametrize(
    "title",
    [
        "Time noon",
        "Stress 300 MPa",
        "#" * 20,
        "*" * 20,
        "# time of test:",
        "Date 2026-12-18 Time 10:00",
    ],
)
def test_titles_above_a_stated_order(read, title):
    assert read(f"{title}\n1 2 4\n", order="xx yy xy").tolist() == [[1, 2, 0, 4, 0, 0]]


def test_numbered_columns_are_doubted(read):
    with pytest.warns(mx.MultiaxWarning, match="line 1.*numbers the columns"):
        assert len(read("0,1\n100.0,50.0\n", order="xx,xy")) == 2


def test_the_two_ends_of_a_cycle(read):
    assert read("state,sxx\nmax,100\nmin,-20\n", ignore=None)[:, 0].tolist() == [100, -20]


@pytest.mark.parametrize("mark", ".,")
def test_the_decimal_mark_may_come_late(read, mark):
    history = read("sxx\tsxy\n" + "0\t0\n" * 30 + f"1{mark}250\t0{mark}5\n")
    assert history[-1].tolist() == [1.25, 0, 0, 0.5, 0, 0]


@pytest.mark.parametrize(
    ("content", "value"), [("time;sxx\n0.001;1,250\n", 1250), ("sxx;temp\n1,250;20.5\n", 1.25)]
)
def test_marks_that_disagree_are_mentioned(read, content, value):
    with pytest.warns(mx.MultiaxWarning, match=f"line 2.*1250 or 1.25, and is taken as {value};"):
        assert read(content)[0, 0] == value


@pytest.mark.parametrize(
    "title", ["Time,noon", "Stress time history", "Shaft,stress vs time", "# a, b, time"]
)
def test_a_title_names_no_column(read, title):
    assert read(f"{title}\n,sxx\n0,7\n").columns == {"xx": "sxx"}


def test_no_component_is_lost_beside_all_six(read):
    assert read("xx,yy,zz,xy,yz,xz,S_hoop\n1,2,3,4,5,6,7\n").tolist() == [[1, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
@pytest.mark.parametrize("rows", [3, 20_000])
def test_other_letters_in_the_header_or_far_below(read, encoding, rows):
    content = "Prüfung…\r\nsxx [N/mm²],sxy\r\n" + "1.5,-2\r\n" * rows
    history = read(content.encode(encoding))
    assert (history.tolist(), history.unit) == ([[1.5, 0, 0, -2, 0, 0]] * rows, "MPa")
    with pytest.raises(mx.MultiaxError, match=f"line {rows + 3}, column 2.*'4…' is not"):
        read(f"{content}3,4…".encode(encoding))


def test_commas_that_surely_group(read):
    assert read("sxx;sxy\n1,250;2,000.5\n").tolist() == [[1250, 0, 0, 2000.5, 0, 0]]


def test_arrays(tmp_path):
    path = tmp_path / "gauge.npy"
    np.save(path, STRESS)
    assert mx.read_history(path).tolist() == STRESS
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(mx.MultiaxError, match="not a whole"):
        mx.read_history(path)


def test_times_stay_only_with_the_same_steps(read):
    history = read(CLEAN)
    for same in (history * 2, history.copy(), pickle.loads(pickle.dumps(history))):
        assert same.time.tolist() == [0, 0.5]
    for other in (
        history[::-1],
        np.roll(history, 1, 0),
        np.tile(history, (2, 1)),
        history.max(axis=0),
    ):
        assert getattr(other, "time", None) is None


@given(
    rows=st.lists(st.lists(st.floats(-1e12, 1e12), min_size=6, max_size=6), min_size=1, max_size=6),
    order=st.permutations(range(6)),
    style=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", "."), (" ", ",")]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from(["", "Essai n° 4; arbre, côté moteur", "# 2 gauges"]),
    exponent=st.sampled_from("eED"),
)
def test_generated_tables_round_trip(
    tmp_path_factory, rows, order, style, end, encoding, title, exponent
):
    delimiter, decimal = style
    header = delimiter.join(["S11", "S22", "S33", "S12", "S23", "S13"][i] for i in order)
    lines = [delimiter.join(f"{row[i]:.17e}" for i in order) for row in rows]
    body = end.join(lines).replace(".", decimal).replace("e", exponent)
    path = tmp_path_factory.getbasetemp() / "generated.txt"
    path.write_bytes(end.join([title, header, body]).encode(encoding))
    assert mx.read_history(path).tolist() == rows


def test_a_guessed_code_page_is_warned_of_once_and_stays_known_for_errors(tmp_path):
    path = tmp_path / "load.csv"
    path.write_bytes("Größe\n1\n".encode("cp1252"))
    text = Text(path)
    with pytest.warns(mx.MultiaxWarning, match="Windows-1252"):
        text.doubt(text.content)
    text.doubt(text.content)
    assert text.is_guessed
