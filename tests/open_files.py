"""A small mesh with stress, and an Exodus file as netCDF's own library writes it."""

import netCDF4
import numpy as np

from models import (
    NAMED,
    OURS,
    bricks,
)

POINTS, CELLS = bricks(3, 2, 2)
STRESS = (1 + POINTS @ [[1], [10], [100]]) * NAMED
SCALARS = {f"stress_{name}": STRESS[:, i] for i, name in enumerate(OURS.split(","))}


def exodus(path, form):
    """Two blocks, of which only the second has stress; and two steps."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        sizes = {
            "time_step": None,
            "num_nodes": len(POINTS),
            "num_elem": 13,
            "num_el_blk": 2,
            "len": 33,
        }
        sizes |= {
            "num_el_in_blk1": 1,
            "num_el_in_blk2": 12,
            "two": 2,
            "eight": 8,
            "num_elem_var": 6,
        }
        for name, size in sizes.items():
            file.createDimension(name, size)

        def put(name, kind, dimensions, values):
            variable = file.createVariable(name, kind, dimensions)
            variable[:] = values
            return variable

        def letters(names):
            return np.array(names, "S33").view("S1").reshape(-1, 33)

        put("time_whole", "f8", ["time_step"], [0.5, 1])
        for axis, values in zip("xyz", POINTS.T, strict=True):
            put(f"coord{axis}", "f8", ["num_nodes"], values)
        put("connect1", "i4", ["num_el_in_blk1", "two"], [[1, 2]]).elem_type = "BAR2"
        put("connect2", "i4", ["num_el_in_blk2", "eight"], CELLS + 1).elem_type = "HEX8"
        put("elem_num_map", "i4", ["num_elem"], np.arange(100, 113))
        put("eb_prop1", "i4", ["num_el_blk"], [1, 2])
        put("eb_names", "S1", ["num_el_blk", "len"], letters(["", "steel"]))
        names = ["xx", "xy", "yy", "yz", "zx", "zz"]
        put("name_elem_var", "S1", ["num_elem_var", "len"], letters([f"stress_{n}" for n in names]))
        for i, value in enumerate([11, 12, 22, 23, 13, 33], 1):
            put(
                f"vals_elem_var{i}eb2",
                "f8",
                ["time_step", "num_el_in_blk2"],
                value * np.outer([1, -1], range(12)),
            )
    return path
