"""Mangled files end in a result or in a MultiaxError, and never in anything else."""

import random
from functools import partial

import pytest

import multiax as mx
from support import TESTS

SAMPLES = TESTS / "samples"
HISTORY = b'Rig 4\ntime;Sxx [MPa];"sxy";note\ns;MPa;MPa;-\n0;1,5;-2;a\n0,5;1,25D+02;3;b\n'
TOKENS = [
    *(bytes([byte]) for byte in b',;\t\n\r "#.-+e0[]{}=\0\xff\\'),
    *b"nan inf 1e999 1e-999 99999999999999999999999 true time sxx 12:30 2020-01-01".split(),
    "٣−²".encode(),
]
READERS = {
    "history.csv": (mx.read_history, HISTORY),
    "split.csv": (mx.read_history, b"Rate,5\nTime,Stress [MPa],\n,sxx,sxy\n1/2/26 9:00 AM,1,2\n"),
    "bare.txt": (partial(mx.read_history, order="time xx xy"), b"Rig 4\n0 1.5 2\n1 -3 4\n"),
    "named.csv": (partial(mx.read_channels, names=["F"]), b"Rate;5\nZeit;F;T\ns;kN;Nm\n0;1,5;2\n"),
    "channels.csv": (mx.read_channels, b"time,force [kN],torque\n0,1.5,2\n1,-3,4\n"),
    "points.csv": (mx.read_sn_points, b"cycles,strength,status\n1e4,600,failed\n1e6,400\n"),
    "tests.csv": (mx.read_dataset, (SAMPLES / "tests_v1.csv").read_bytes()),
    "material.toml": (mx.read_material, (SAMPLES / "material_v1.toml").read_bytes()),
    "model.csv": (mx.read_model, b"Frame,node_id,S11,S22,S12,X,Y\n1,5,1,2,3,0,0\n2,5,4,5,6,0,0\n"),
    "report.rpt": (mx.read_model, (SAMPLES / "report.rpt").read_bytes()),
}


@pytest.mark.filterwarnings("ignore::multiax.MultiaxWarning")
@pytest.mark.parametrize("name", READERS)
def test_mangled_files(tmp_path, name):
    read, original = READERS[name]
    rng, outcomes = random.Random(0), set()
    for _ in range(500):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 0, 1, 3, 12, 999])] = rng.choice([b"", *TOKENS])
        (tmp_path / name).write_bytes(data)
        try:
            read(tmp_path / name)
            outcomes.add("read")
        except mx.MultiaxError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
