"""Slow calculations straight from the definitions. They share no code with multiax."""

import itertools
from types import SimpleNamespace

import numpy as np
from scipy.optimize import minimize


def tensors(stress):
    xx, yy, zz, xy, yz, xz = np.moveaxis(np.asarray(stress, float), -1, 0)
    return np.moveaxis(np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]), (0, 1), (-2, -1))


def candidate_centres(z):
    """Centres of the circles on every pair and through every triple of (..., n) complex points."""
    n = z.shape[-1]
    centres = [(z[..., i] + z[..., j]) / 2 for i in range(n) for j in range(i + 1)]
    for i, j, k in itertools.combinations(range(n), 3):
        a, b = z[..., j] - z[..., i], z[..., k] - z[..., i]
        with np.errstate(all="ignore"):
            offset = (abs(a) ** 2 * b - abs(b) ** 2 * a) / (a.conj() * b - a * b.conj())
        centres.append(z[..., i] + np.where(np.isfinite(offset), offset, 0))
    return np.stack(centres, axis=-1)


def circle_by_enumeration(z):
    centres = candidate_centres(z)
    reach = abs(centres[..., None] - z[..., None, :]).max(axis=-1)
    best = reach.argmin(axis=-1)[..., None]
    return (np.take_along_axis(values, best, -1)[..., 0] for values in (centres, reach))


def circles(z):
    """For (sets, n) points: the circle of a few is the answer once it holds all the others."""
    centre, radius = z[:, 0].copy(), np.zeros(len(z))
    rows, few = np.arange(len(z)), z[:, :1]
    while len(rows):
        distance = abs(z[rows] - centre[rows, None])
        outside = distance.max(axis=1) > radius[rows] * (1 + 1e-10) + 1e-11
        rows, farthest = rows[outside], distance.argmax(axis=1)[outside]
        few = np.c_[few[outside], z[rows, farthest]]
        centre[rows], radius[rows] = circle_by_enumeration(few)
    return centre, radius


def ball(points):
    """The smallest ball, as a constrained minimisation."""
    origin, size = points.mean(axis=0), np.ptp(points, axis=0).max() or 1
    x = (points - origin) / size
    fit = minimize(
        lambda v: v[:-1] @ v[:-1] + v[-1],
        np.r_[np.zeros(x.shape[1]), 10],
        jac=lambda v: np.r_[2 * v[:-1], 1],
        constraints={
            "type": "ineq",
            "fun": lambda v: v[-1] + 2 * x @ v[:-1] - (x**2).sum(axis=1),
            "jac": lambda v: np.c_[2 * x, np.ones(len(x))],
        },
        method="SLSQP",
        options={"ftol": 1e-14, "maxiter": 500},
    )
    centre = origin + size * fit.x[:-1]
    return centre, np.linalg.norm(points - centre, axis=1).max()


def invariants(stress):
    full = tensors(stress)
    i1 = np.trace(full, axis1=1, axis2=2)
    centre, ja = ball((full - i1[:, None, None] * np.eye(3) / 3).reshape(-1, 9) / np.sqrt(2))
    return SimpleNamespace(
        ja=ja, jm=np.linalg.norm(centre), i1_max=i1.max(), i1_mean=(i1.max() + i1.min()) / 2
    )


def in_plane(normals):
    u = np.cross(normals, [0.3141, -0.5926, 0.5358])
    u /= np.linalg.norm(u, axis=-1, keepdims=True)
    return u, np.cross(normals, u)


def on_planes(stress, normals):
    """Arrays (planes,), and histories (planes, steps)."""
    full = tensors(stress).reshape(-1, 9)
    sigma, x, y = (
        (d[:, :, None] * normals[:, None]).reshape(-1, 9) @ full.T
        for d in (normals, *in_plane(normals))
    )
    centre, radius = circles(x + 1j * y)
    high, low = sigma.max(axis=1), sigma.min(axis=1)
    return SimpleNamespace(
        ta=radius,
        tm=abs(centre),
        sa=(high - low) / 2,
        sm=(high + low) / 2,
        smax=high,
        shear=x + 1j * y,
        ta_t=abs(x + 1j * y - centre[:, None]),
        sa_t=sigma - (high + low)[:, None] / 2,
        p_t=full[:, ::4].mean(axis=1),
    )


def even_normals(count):
    z, angle = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (1 + 5**0.5)
    return np.c_[np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]


def local_maxima(function, count=5000, starts=12):
    """Zooms in on the best planes of a dense set. Returns values and normals, best first."""
    normals = even_normals(count)
    values = function(normals)
    spacing = np.sqrt(2 * np.pi / count)
    chosen = []
    for i in np.argsort(-values):
        if all(abs(normals[i] @ other) < np.cos(1.5 * spacing) for other in chosen):
            chosen.append(normals[i])
        if len(chosen) == starts:
            break
    best = np.array(chosen)
    a, b = (g.reshape(-1, 1, 1) for g in np.meshgrid(*[np.linspace(-1, 1, 5)] * 2))
    for level in range(26):
        u, v = in_plane(best)
        turn = 0.7 * level
        u, v = np.cos(turn) * u + np.sin(turn) * v, np.cos(turn) * v - np.sin(turn) * u
        trials = best + spacing * 0.75**level * (a * u + b * v)
        trials /= np.linalg.norm(trials, axis=-1, keepdims=True)
        values = function(trials.reshape(-1, 3)).reshape(len(trials), -1)
        best = trials[values.argmax(axis=0), np.arange(len(best))]
    order = np.argsort(-values.max(axis=0))
    return values.max(axis=0)[order], best[order]


def summit(function, normal):
    """Follows a ridge to its end, which zooming in does not do on a nearly level one."""
    u, v = in_plane(normal)

    def at(x):
        turned = normal + x[0] * u + x[1] * v
        return turned / np.linalg.norm(turned)

    options = {"initial_simplex": [[0, 0], [1e-3, 0], [0, 1e-3]], "xatol": 1e-6, "fatol": np.inf}
    fit = minimize(
        lambda x: -function(at(x)[None])[0], [0, 0], method="Nelder-Mead", options=options
    )
    return at(fit.x)


def planes_of_largest_shear(stress):
    """The maxima within 1e-4 of the best, less those within 1 degree of a higher one."""

    def amplitude(normals):
        return on_planes(stress, normals).ta

    values, normals = local_maxima(amplitude)
    # All the starts may have gone to one ridge, or to a few places on a ring. The twin of the best
    # plane, or the whole ring, follows from the two samples whose shear differs most on it.
    shear = on_planes(stress, normals[:1]).shear[0]
    i, j = np.unravel_index(abs(shear[:, None] - shear).argmax(), (len(shear),) * 2)
    principal, axes = np.linalg.eigh(tensors(stress[i] - stress[j]))
    if principal[1] - principal[0] > principal[2] - principal[1]:
        principal, axes = -principal[::-1], axes[:, ::-1]
    ring = principal[1] - principal[0] < 1e-9 * np.ptp(principal)
    turns = np.linspace(0, 2 * np.pi, 1440 if ring else 2, endpoint=False)
    others = np.c_[np.cos(turns), np.sin(turns), np.ones_like(turns)] @ axes.T / np.sqrt(2)
    normals = np.r_[normals, others]
    normals = normals[amplitude(normals) > values[0] * (1 - 1e-3)]
    values = amplitude(normals)
    for k in np.flatnonzero(values < values.max() * (1 - 1e-9)):
        normals[k] = summit(amplitude, normals[k])
    values = amplitude(normals)
    near = abs(normals @ normals.T) > np.cos(np.radians(1))
    ripple = (near & (values > values[:, None] * (1 + 1e-7))).any(axis=1)
    return normals[~ripple & (values >= values.max() * (1 - 1e-4))]


STRENGTHS = {
    "reversed_tension": 419,
    "reversed_torsion": 286,
    "repeated_tension": 719,
    "repeated_torsion": 520,
    "tensile_strength": 850,
}
F, T, S0, T0, RM = STRENGTHS.values()
CK45 = (F, T, S0, RM)


def indicators(strengths=CK45):
    """The per-plane formulas of the papers."""
    f, t, s0, rm = strengths
    k = (2 * t - f) / (2 * np.sqrt(t * (f - t)))
    theta = t * np.sqrt(1 + k**2)
    beta = 2 * theta / s0 - s0 / (8 * theta) - k
    b = (t - f / 2) / (f / 2) ** 1.5
    return {
        "findley": lambda q: (q.ta + k * q.smax) / theta,
        "dang_van": lambda q: (q.ta_t + 3 * (t / f - 0.5) * q.p_t).max(axis=1) / t,
        "robert": lambda q: ((q.ta_t + k * q.sa_t).max(axis=1) + beta * q.sm) / theta,
        "matake": lambda q: (q.ta + (2 * t / f - 1) * q.smax) / t,
        "mcdiarmid_1": lambda q: (q.ta + b * q.sa**1.5) / t,
        "mcdiarmid_2": lambda q: (q.ta / np.sqrt(1 - 2 * q.sm / rm) + b * q.sa**1.5) / t,
    }


def usage(name, stress, strengths=CK45):
    f, t, s0, rm = strengths
    formula = indicators(strengths).get(name)
    if name in ("findley", "dang_van", "robert"):
        return local_maxima(lambda normals: formula(on_planes(stress, normals)))[0][0]
    if formula:
        return formula(on_planes(stress, planes_of_largest_shear(stress))).max()
    if name == "fogue":
        r = (f / t) ** 2
        b = np.sqrt((15 - 3 * np.sqrt(25 - 8 * (r - 3) ** 2)) / 2)
        a = np.sqrt((12 * r - 21 + b**2) / 2)
        d = (np.sqrt((3 * b + 2 * a) ** 2 + 45 * (4 * f**2 / s0**2 - 1)) - 3 * b - 2 * a) / 3
        q = on_planes(stress, even_normals(8000))
        return np.sqrt(np.mean((a * q.ta + b * q.sa + d * q.sm) ** 2)) / f
    i = invariants(stress)
    return {
        "sines": (i.ja + (2 * t / s0 - 3**-0.5) * i.i1_mean) / t,
        "crossland": (i.ja + (t / f - 3**-0.5) * i.i1_max) / t,
        "marin": 3 * (i.ja / f) ** 2 + 3 * (i.jm / rm) ** 2,
        "deitman_issler": 3 * (i.ja / f) ** 2 + i.i1_mean / rm,
        "kinasoshvili": 3**0.5 * (i.ja / f + i.jm * (2 * f - s0) / (f * s0)),
    }[name]
