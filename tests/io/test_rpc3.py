import numpy as np
import pytest

import multiax as mx
from support import DATA

COUNTS = np.round(30000 * np.sin(np.arange(2048) / 20))


def write(path, values, kind="<i2", group=4, **changes):
    steps, channels = values.shape
    header = {
        "FORMAT": "BINARY_IEEE_BIG_END" if kind[0] == ">" else "BINARY",
        "NUM_HEADER_BLOCKS": 8,
        "DATA_TYPE": "FLOATING_POINT" if "f" in kind else "SHORT_INTEGER",
        **{"DELTA_T": 0.5, "CHANNELS": channels, "PTS_PER_FRAME": 2, "PTS_PER_GROUP": group},
        "FRAMES": steps // 2,
        **{f"SCALE.CHAN_{n + 1}": "1.0D+01" for n in range(channels)},
        **changes,
    }
    text = "".join(f"{key:\0<32}{value!s:\0<96}" for key, value in header.items())
    padded = np.pad(values, ((0, -steps % group), (0, 0))).astype(kind)
    groups = [padded[start : start + group].T.tobytes() for start in range(0, steps, group)]
    path.write_bytes(text.encode().ljust(4096, b"\0") + b"".join(groups))
    return path


@pytest.mark.parametrize(("name", "scale"), [("whole_number_scale", 2), ("big_endian", 0.01)])
def test_scales_and_byte_orders(name, scale):
    channels = mx.read_channels(DATA / f"{name}.rsp")
    np.testing.assert_array_equal(channels.values[:, 0], scale * COUNTS)
    assert (channels.names, channels.units) == (("F1",), ("N",))


@pytest.mark.parametrize("kind", ["<i2", ">i2", "<f4", ">f4"])
def test_groups_and_a_constant_end(tmp_path, kind):
    values = np.minimum(np.arange(30), 18 + np.arange(30) % 3).reshape(10, 3)
    channels = mx.read_channels(write(tmp_path / "any.name", values, kind))
    np.testing.assert_array_equal(channels.values, values * (1 if "f" in kind else 10))
    assert (channels.names, channels.time[-1]) == (("1", "2", "3"), 4.5)
    assert len(mx.read_channels(write(tmp_path / "a.rsp", values, kind, SAMPLES=9), ["2"])) == 9


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"FRAMES": 9}, "is truncated: it holds 4 of 20"),
        ({"FORMAT": "ASCII"}, "multiax reads only"),
        ({"FILE_TYPE": "HISTOGRAM"}, "multiax reads only"),
        ({"SCALE.CHAN_1": "big"}, "SCALE.CHAN_1 is 'big'"),
        ({"CHANNELS": 0}, "CHANNELS must be a positive"),
        ({"SAMPLES": 5}, "SAMPLES is 5"),
    ],
)
def test_bad_headers(tmp_path, change, message):
    with pytest.raises(mx.MultiaxError, match=message):
        mx.read_channels(write(tmp_path / "a.rsp", np.ones((4, 1)), **change))
