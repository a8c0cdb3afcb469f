import numpy as np
import pytest

import multiax as mx


@pytest.fixture
def read(tmp_path):
    def read(content, *names, **options):
        (tmp_path / "c.csv").write_text(content, "utf-8")
        return mx.read_channels(tmp_path / "c.csv", *names, **options)

    return read


def test_all_channels_or_those_named(read):
    content = "Rig 4\nZeit;Biegung;Torsion\ns;kNm;kNm\n0;1,5;2\n0,1;3;-4\n"
    channels = read(content)
    assert (channels.names, channels.units) == (("Biegung", "Torsion"), ("kNm", "kNm"))
    assert (np.array(channels).tolist(), channels.time.tolist()) == ([[1.5, 2], [3, -4]], [0, 0.1])
    assert read(content, ["Torsion"]).values.tolist() == [[2], [-4]]
    assert read(content, ignore=["Biegung"]).values.tolist() == [[2], [-4]]
    with pytest.raises(mx.MultiaxError, match="Did you mean 'Torsion'"):
        read(content, ["Torsoin"])


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Elapsed Time [s],Force,Torque\n0,100,50\n", ("Force", "Torque")),
        ("Time,Force,Torque\nSec,kip,in-lbf\n0,100,50\n", ("Force", "Torque")),
        ("Kraft;Moment\ndaN;daNm\n100;50\n", ("Kraft", "Moment")),
        ("N,M\n100,50\n", ("N", "M")),
        ("Time;Angle;Speed\n\ns;degree;km/h\n0;100;50\n", ("Angle", "Speed")),
        ("F_s,M\n100,50\n", ("F", "M")),
        ("time,F,T\n0,100,50\n", ("F", "T")),
        ("time,F,Period [s]\n0,100,50\n", ("F", "Period")),
        ("Dauer [s];F;M\n0;100;50\n", ("F", "M")),
        ("Zeit 1 - Messrate [s];F;M\n0;100;50\n", ("F", "M")),
        ("Zeit;F;M\ns;kN;Nm\nMX_0;MX_1;MX_2\n0;100;50\n", ("F", "M")),
        ("Time,F,Torsion\n,,M\n0,100,50\n", ("F", "Torsion")),
        ("Time,Loads,\n,F,M\n0,100,50\n", ("F", "M")),
        (
            'Specimen,A1\nDiameter,"10.0",mm\n\nTime,F,M\n(s),(kN),(Nm)\n"0","100","50"\n',
            ("F", "M"),
        ),
        (
            "Rig|1|2|.\n\nData\t\tTime:\t12.5\tSec\nTime\tF\tM\nSec\tkN\tN-m\n0\t100\t50\n",
            ("F", "M"),
        ),
        (
            "Time\t10:11:12\nChannels\t2\nX_Dimension\tTime\tTime\nX0\t0\t0\n***End_of_Header***\n"
            "X_Value\tF\tM\tComment\n0\t100\t50\n",
            ("F", "M"),
        ),
    ],
)
def test_neither_time_nor_units_nor_preambles_become_channels(read, content, names):
    for channels in (read(content), read(content, names)):
        assert (channels.names, channels.values.tolist()) == (names, [[100, 50]])


@pytest.mark.parametrize("header", ["# time,F", ",F"])
def test_a_title_that_could_be_the_header_is_mentioned(read, header):
    content = f"Rig,north\n{header}\n0,100\n"
    with pytest.warns(mx.MultiaxWarning, match="from line 1.*line 2 holds them"):
        read(content)
    assert read(content, ["F"]).values.tolist() == [[100]]


def test_a_row_of_numbers_is_never_the_header(read):
    with pytest.raises(mx.MultiaxError, match="line"):
        read("Shaft of the north rig\n2024 run\ntime M\n0.5 94.83\n1 823.6\n")


def test_a_unit_is_not_the_channel_of_the_same_name(read):
    assert read("N,F\nkN,N\n100,50\n", ["N"]).values.tolist() == [[100]]


def test_a_column_of_labels(read):
    content = "case,F\na,1\nb,2\nc,3\nd,4\n"
    assert read(content, ignore="case").values.tolist() == [[1], [2], [3], [4]]
    assert read(content).names == ("F",)
    with pytest.raises(mx.MultiaxError, match=r"line 2, column 1.*'a' is not a number"):
        read(content, ["case"])


def test_a_late_t_may_be_a_torque(read):
    with pytest.warns(mx.MultiaxWarning, match="'T' is taken as the time"):
        assert read("F,T\n1,10\n2,20\n").names == ("F",)
    assert read("F,T\n1,10\n2,20\n", ["F", "T"]).values.tolist() == [[1, 10], [2, 20]]


def test_arrays(tmp_path):
    np.save(tmp_path / "c.npy", [[1, 2], [3, 4]])
    assert mx.read_channels(tmp_path / "c.npy").values.tolist() == [[1, 2], [3, 4]]
    assert mx.read_channels(tmp_path / "c.npy", ["2"]).values.tolist() == [[2], [4]]
    np.save(tmp_path / "c.npy", np.ones((2, 2, 2)))
    with pytest.raises(mx.MultiaxError, match=r"\(steps, channels\)"):
        mx.read_channels(tmp_path / "c.npy")
