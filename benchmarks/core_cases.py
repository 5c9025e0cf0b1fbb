"""The rows that need no Blender. Each call builds its curve anew, for us and for the peers."""

from collections.abc import Iterator

import bezier
import numpy as np
from scipy.interpolate import BPoly, NdBSpline, PchipInterpolator, RectBivariateSpline
from sigma_bezier.core import MonotoneInterpolator, SigmaCurve, SigmaSurface, simplify
from sigma_bezier.core.ordering.short_path import short_path
from sigma_bezier.core.splines.cubics.build import build_shape
from sigma_bezier.core.splines.polygons import Polygons
from sigma_bezier.core.splines.settings import Settings
from sigma_bezier.core.tables.reader import parse_table
from timing import Case

rng = np.random.default_rng(1)


def evaluation(name: str, curves: int, degree: int, samples: int, target: float) -> Case:
    points, t = rng.normal(size=(curves, degree + 1, 3)), np.linspace(0, 1, samples)
    batch = points if curves > 1 else points[0]

    def ours() -> object:
        return SigmaCurve(batch, sigma=0.6)(t)

    # Each peer gets its input in its own layout.
    for_scipy = np.ascontiguousarray(np.moveaxis(batch, -2, 0)[:, None])
    scipy = {"BPoly": lambda: BPoly(for_scipy, [0.0, 1.0])(t)}
    if curves * samples < 1000:
        return Case(name, ours, scipy, target, calls=2000)
    # `bezier` has no batches, but takes any dimension. Its fastest use is the whole batch stacked as one curve.
    stacked = np.asfortranarray(points.transpose(0, 2, 1).reshape(-1, degree + 1))
    label = "stacked bezier" if curves > 1 else "bezier"
    fortran = {label: lambda: bezier.Curve(stacked, degree, copy=False).evaluate_multi(t)}
    return Case(name, ours, scipy | fortran, target, calls=5, rounds=5)


def monotone(count: int, sigma: float, target: float) -> Case:
    x, y = np.cumsum(rng.uniform(0.5, 1.5, (2, count)), axis=1)
    at = np.linspace(x[0], x[-1], 10 * count)
    return Case(
        f"monotone, {count:,} points at {len(at):,}, σ={sigma}",
        lambda: MonotoneInterpolator(x, y, sigma=sigma)(at),
        {"PCHIP": lambda: PchipInterpolator(x, y)(at)},
        target,
    )


def surface(rows: int, columns: int) -> Case:
    net, u, v = rng.normal(size=(4, 4, 3)), np.linspace(0, 1, rows), np.linspace(0, 1, columns)
    knots, sites = np.repeat([0.0, 1.0], 4), np.linspace(0, 1, 4)
    pairs = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)
    # RectBivariateSpline is scalar, and is given values: these make it the same Bézier patch as NdBSpline's.
    planes = np.moveaxis(SigmaSurface(net)(sites, sites), -1, 0).copy()
    return Case(
        f"surface, 4×4 net on {rows:,} × {columns:,}",
        lambda: SigmaSurface(net, sigma=0.6)(u, v),
        {
            "NdBSpline": lambda: NdBSpline((knots, knots), net, 3)(pairs),
            "RectBivariateSpline": lambda: [RectBivariateSpline(sites, sites, plane)(u, v) for plane in planes],
        },
        1,
        rounds=5,
    )


def simplification(count: int, seconds: float, rounds: int) -> Case:
    """A conical spiral of six turns, with noise of a quarter of the tolerance along each axis."""
    t = np.linspace(0, 1, count)
    samples = np.c_[t * np.cos(12 * np.pi * t), t * np.sin(12 * np.pi * t), 2 * t]
    samples += rng.uniform(-0.0016, 0.0016, samples.shape)
    return Case(
        f"simplify, {count:,} samples", lambda: simplify(samples), {f"{seconds:g} s": seconds}, 1, rounds=rounds
    )


def cases(scale: int) -> Iterator[Case]:
    curves = 10_000 * scale
    yield evaluation(f"{curves:,} cubics × 64", curves, 3, 64, 0.65)
    yield evaluation(f"{curves:,} of degree 7 × 64", curves, 7, 64, 0.45)
    yield evaluation(f"one cubic × {10**6 * scale:,}", 1, 3, 10**6 * scale, 0.8)
    yield evaluation(f"one cubic × {64 * scale}", 1, 3, 64 * scale, 1)
    yield evaluation(f"one of degree 50 × {10**5 * scale:,}", 1, 50, 10**5 * scale, 1)
    yield monotone(100_000 * scale, 1.0, 1.5)
    yield monotone(100_000 * scale, 0.5, 4)
    yield surface(1000 * scale, 1000)
    yield simplification(500 * scale, 0.05 * scale, rounds=9)
    yield simplification(100_000 * scale, 3.0 * scale, rounds=2)

    cloud = rng.normal(size=(10_000 * scale, 3))
    yield Case(f"path through {len(cloud):,} loose points", lambda: short_path(cloud), rounds=3)
    cubics = Polygons.of(rng.normal(size=(curves, 4, 3)))
    yield Case(f"fit of {curves:,} cubics, φ=sine", lambda: build_shape(cubics, Settings(phi="sine")), rounds=3)
    walk = Polygons.of(np.cumsum(rng.normal(size=(100_000 * scale, 3)), axis=0))
    yield Case(f"THROUGH, {len(walk.points):,} points", lambda: build_shape(walk, Settings(mode="THROUGH")), rounds=3)
    text = "".join(f"{x:.5f},{y:.5f},{z:.5f}\n" for x, y, z in walk.points).encode()
    yield Case(f"table of {len(walk.points):,} rows", lambda: parse_table(text), rounds=1)
