"""Meshes a grooved shaft and solves it with CalculiX (ccx), for 1 N m of bending and of torque.

The result, shaft.frd, is committed: run this only to change the model. Units are mm, N and MPa.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

RADIUS, GROOVE_RADIUS, GROOVE_DEPTH = 10.0, 4.0, 2.0
GROOVE_EDGE = np.sqrt(GROOVE_RADIUS**2 - (GROOVE_RADIUS - GROOVE_DEPTH) ** 2)
HALF_STATIONS = [*np.linspace(0, GROOVE_EDGE, 5), 5, 8, 14, 22, 32, 45, 60]
PER_SIDE = 4  # elements along each side of the square core
RINGS = [0, 0.6, 0.88, 1]  # from the core to the surface
MOMENT = 1000.0

CORNERS = [(0, 0), (2, 0), (2, 2), (0, 2)]
EDGES = [(1, 0), (2, 1), (1, 2), (0, 1)]
BRICK = [
    (*at, z)
    for face, z in [(CORNERS, 0), (CORNERS, 2), (EDGES, 0), (EDGES, 2), (CORNERS, 1)]
    for at in face
]


def with_middles(values):
    return np.interp(np.arange(2 * len(values) - 1) / 2, np.arange(len(values)), values)


def outer_radius(x):
    cut = np.sqrt(max(GROOVE_RADIUS**2 - x**2, 0)) - (GROOVE_RADIUS - GROOVE_DEPTH)
    return RADIUS - max(cut, 0)


def section_patches():
    """Grids of y + iz on the unit disc: a square core and four sides."""
    along = np.linspace(-1, 1, 2 * PER_SIDE + 1)
    core = 0.4 * (along[:, None] + 1j * along)
    share = with_middles(RINGS)[:, None]
    side = (1 - share) * core[-1] + share * np.exp(1j * along * np.pi / 4)
    return [core, *(side * 1j**turn for turn in range(4))]


def mesh():
    stations = with_middles(np.r_[-np.array(HALF_STATIONS[:0:-1]), HALF_STATIONS])
    nodes, elements = {}, []

    def node(x, point):
        at = point * outer_radius(x)
        return nodes.setdefault(tuple(np.round([x, at.real, at.imag], 7) + 0.0), len(nodes) + 1)

    for k in range(0, len(stations) - 1, 2):
        for patch in section_patches():
            for i, j in np.ndindex(len(patch) // 2, PER_SIDE):
                elements.append(
                    [node(stations[k + c], patch[2 * i + a, 2 * j + b]) for a, b, c in BRICK]
                )
    return nodes, elements


def deck(nodes, elements):
    end, pivot, rotor = HALF_STATIONS[-1], len(nodes) + 1, len(nodes) + 2
    lines = ["*NODE", *(f"{n},{x},{y},{z}" for (x, y, z), n in nodes.items())]
    lines += [f"{pivot},{end},0,0", f"{rotor},{end},0,0", "*ELEMENT,TYPE=C3D20R,ELSET=SHAFT"]
    for number, element in enumerate(elements, 1):
        lines += [",".join(map(str, [number, *element[:10], ""])), ",".join(map(str, element[10:]))]
    for name, x in (("HELD", -end), ("LOADED", end)):
        lines += [f"*NSET,NSET={name}", *(str(n) for at, n in nodes.items() if at[0] == x)]
    lines += [f"*RIGID BODY,NSET=LOADED,REF NODE={pivot},ROT NODE={rotor}", "*BOUNDARY", "HELD,1,3"]
    lines += [
        "*MATERIAL,NAME=STEEL",
        "*ELASTIC",
        "210000,0.3",
        "*SOLID SECTION,ELSET=SHAFT,MATERIAL=STEEL",
    ]
    for axis in (3, 1):  # bending about z, then torque about x
        lines += ["*STEP", "*STATIC", "*CLOAD,OP=NEW", f"{rotor},{axis},{MOMENT}"]
        lines += ["*ELEMENT OUTPUT", "S,NOE", "*END STEP"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shaft.inp").write_text(deck(*mesh()))
        subprocess.run(["ccx", "shaft"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        shutil.copy(Path(folder, "shaft.frd"), Path(__file__).parent)
