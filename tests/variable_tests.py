"""A steel on whose curves plain tension has a closed form, for tests under a variable amplitude."""

import math

import multiax as mx

STEEL = mx.Material(
    "steel",
    reversed_tension=mx.Basquin(200, 1e6, 5, knee=1e6),
    reversed_torsion=mx.Basquin(130, 1e6, 5, knee=1e6),
)
LEVELS = "level,count\n1,10\n0.7,100\n0.4,1000\n"


def life(stress, second_slope=math.inf):
    return 1e6 * (200 / stress) ** (5 if stress >= 200 else second_slope)


def compared(tests, criterion="findley", law="miner", **options):
    return mx.compare(criterion, tests, countings="default", laws=law, **options)


def predicted(tests, *arguments, **options):
    return [row["predicted_cycles"] for row in compared(tests, *arguments, **options).rows]


def table_reader(tmp_path):
    def read(text, material=STEEL, options=None, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content)
        (tmp_path / "tests.csv").write_text(text)
        return mx.read_dataset(tmp_path / "tests.csv", material=material, **options or {})

    return read
