"""Small Nastran results, word by word as the DMAP Programmer's Guide lays them out."""

import struct

import numpy as np

import brute_force

# The key of each card, and the words of its entries.
CARDS = {
    "CTETRA": ((5508, 55, 217), 12),
    "CPENTA": ((4108, 41, 280), 17),
    "CHEXA": ((7308, 73, 253), 22),
    "CTRIA3": ((5959, 59, 282), 13),
    "CQUAD4": ((2958, 51, 177), 14),
    "CQUAD8": ((4701, 47, 326), 17),
    "CTRIA6": ((4801, 48, 327), 13),
    "CROD": ((3001, 30, 48), 4),
    "unknown": ((7708, 77, 9944), 23),
}
SOLID_TYPES = {4: 39, 6: 68, 8: 67}


def words(*values):
    return b"".join(struct.pack("<f" if isinstance(v, float) else "<i", v) for v in values)


def _record(content):
    return struct.pack("<i", len(content)) + content + struct.pack("<i", len(content))


def _marks(*values):
    return b"".join(_record(words(value)) for value in values)


def table(name, records):
    def block(content):
        return _marks(len(content) // 4) + _record(content)

    content = block(name.ljust(8).encode()) + _marks(-1) + block(words(101, *[0] * 6))
    for number, record in enumerate([name.ljust(8).encode(), *records], 2):
        content += _marks(-number, 1, 0) + block(record)
    return content + _marks(-len(records) - 3, 1, 0, 0)


def geometry(points, elements, systems=(), output_system=0):
    """`elements` has rows of an id and grids, by card. `systems` are (id, kind, three points)."""
    grids = [
        words(i, 0, *map(float, point), output_system, 0, 0) for i, point in enumerate(points, 1)
    ]
    keys = {1: (2101, 21, 8), 2: (2001, 20, 9), 3: (2201, 22, 10)}
    first = [
        words(*keys[kind], i, kind, 2, 0, *map(float, np.ravel(abc))) for i, kind, abc in systems
    ]
    second = [
        words(*CARDS[card][0])
        + b"".join(words(i, 1, *rest).ljust(4 * CARDS[card][1], b"\0") for i, *rest in rows)
        for card, rows in elements.items()
    ]
    return table("GEOM1S", [*first, words(4501, 45, 1) + b"".join(grids)]) + table("GEOM2S", second)


def results(kind, entries, subcase=1, analysis=1, number=1, name="OES1X1", code=5, form=1, bits=1):
    header = words(
        10 * analysis + 1, code, kind, subcase, number, 0, 0, 1, form, len(entries[0]) // 4, bits
    )
    return table(name, [header.ljust(584, b"\0"), b"".join(entries)])


def invariants(stress):
    low, middle, high = np.linalg.eigvalsh(brute_force.tensors(np.array(stress, float)))
    return (
        high,
        middle,
        low,
        np.sqrt(((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 2),
    )


def solid(element, grids, stresses, system=0):
    """`stresses` are at the centre and at each corner, or one for all."""
    entry = words(10 * element + 1, system) + b"GRID" + words(len(grids))
    for grid, stress in zip(
        [0, *grids], np.broadcast_to(stresses, (len(grids) + 1, 6)), strict=True
    ):
        (xx, yy, zz, xy, yz, xz), (a, b, c, von_mises) = map(float, stress), invariants(stress)
        entry += words(
            grid, xx, xy, a, *[0.0] * 4, von_mises, yy, yz, b, 0, 0, 0, zz, xz, c, 0, 0, 0
        )
    return entry


def _faces(bottom, top, depths):
    return b"".join(
        words(float(z), *map(float, face), 0, 0, 0, invariants([*face[:2], 0, face[2], 0, 0])[3])
        for z, face in zip(depths, (bottom, top), strict=True)
    )


def shell(element, bottom, top, depths=(-1, 1)):
    """Each face is xx, yy and xy."""
    return words(10 * element + 1) + _faces(bottom, top, depths)


def shell_with_corners(element, grids, bottoms):
    places = zip([len(grids), *grids], np.broadcast_to(bottoms, (len(grids) + 1, 3)), strict=True)
    return (
        words(10 * element + 1)
        + b"CEN/"
        + b"".join(words(g) + _faces(f, -f, (-1, 1)) for g, f in places)
    )


def write(path, *tables):
    path.write_bytes(b"".join(tables) + _marks(0))
    return path


def harmonic_op2(path, by_frequency, as_phase=False):
    """A tetrahedron with these complex stresses, each doubled at its last corner."""
    tables = [geometry(np.eye(4, 3, -1), {"CTETRA": [[1, 1, 2, 3, 4]]})]
    for frequency, stress in by_frequency.items():
        entry = words(11, 0) + b"GRID" + words(4)
        for node, values in enumerate([stress] * 4 + [2 * stress]):
            polar = abs(values), np.angle(values, deg=True)
            entry += words(node, *np.concatenate(polar if as_phase else (values.real, values.imag)))
        tables.append(results(39, [entry], 1, 5, float(frequency), "OES1", 1005, 2 + as_phase))
    return write(path, *tables)
