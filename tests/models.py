"""Small solver files, written for a test."""

import struct

import meshioplusplus
import numpy as np

NAMED = np.array([11.0, 22, 33, 12, 23, 13])  # each value names its component
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.0]])


def tetrahedron(path, cell_data=None, **point_data):
    point_data = {name: np.tile(value, (4, 1)).squeeze() for name, value in point_data.items()}
    mesh = meshioplusplus.Mesh(CORNERS, [("tetra", [[0, 1, 2, 3]])], point_data, cell_data)
    mesh.write(path)
    return path


def harmonic_op2(path, by_frequency, as_phase=False):
    """A tetrahedron with these complex stresses, each doubled at its last corner."""
    tetrahedron(path)

    def record(content):
        return struct.pack("<i", len(content)) + content + struct.pack("<i", len(content))

    def markers(*values):
        return b"".join(record(struct.pack("<i", value)) for value in values)

    def block(content):
        return markers(len(content) // 4) + record(content)

    blocks = [b"OES1    " + struct.pack("<5i", 1, 1, 26, 0, 1)]
    for frequency, stress in by_frequency.items():
        header = struct.pack("<4if6i", 51, 1005, 39, 1, frequency, 0, 0, 1, 2 + as_phase, 69, 0)
        data = struct.pack("<2i4si", 11, 0, b"GRID", 4)
        for node, values in enumerate([stress] * 4 + [2 * stress]):
            polar = abs(values), np.angle(values, deg=True)
            parts = np.concatenate(polar if as_phase else (values.real, values.imag))
            data += struct.pack("<i12f", node, *parts)
        blocks += [header.ljust(200, b"\0").ljust(584), data]
    table = block(b"OES1    ") + markers(-1) + block(struct.pack("<7i", 101, *[0] * 6))
    for number, content in enumerate(blocks, 2):
        table += markers(-number, 1, 0) + block(content)
    table += markers(-len(blocks) - 2, 1, 0, 0)
    path.write_bytes(path.read_bytes().removesuffix(markers(0)) + table + markers(0))
    return path
