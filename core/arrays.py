"""Helpers for arrays of vectors and edges, and for ragged data: one flat array and the count of each run."""

import numpy as np
from numpy.typing import NDArray

from .checks import Array, Indices

# Float64 values in a block of work: its temporaries stay in the processor's cache.
BLOCK = 65_536


def starts_of(counts: Indices) -> Indices:
    """Where each run begins."""
    return counts.cumsum() - counts


def spread(counts: Indices) -> tuple[Indices, Indices]:
    """For each element, its run and its place in that run."""
    run = np.arange(len(counts)).repeat(counts)
    return run, np.arange(len(run)) - starts_of(counts)[run]


def blocks(count: int, width: int = 1) -> list[slice]:
    """Slices over `count` items of `width` values each, about a `BLOCK` at a time."""
    step = max(1, BLOCK // width)
    return [slice(start, start + step) for start in range(0, count, step)]


def dot(a: Array, b: Array) -> Array:
    """Dot products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Array) -> Array:
    """Lengths along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def ratio(above: NDArray | float, below: NDArray) -> Array:
    """The quotients, and zero where `below` is."""
    return above / np.where(below == 0, np.inf, below)


def unit(vectors: NDArray) -> Array:
    """The vectors at length 1. A zero stays zero."""
    return vectors * ratio(1.0, norm(vectors))[..., None]


def between(points: Array, where: Array) -> Array:
    """The points (..., n, 3) at fractional numbers, which may count on past the end of a ring."""
    whole = np.floor(where).astype(np.intp)
    before, after = points.take(whole, axis=-2, mode="wrap"), points.take(whole + 1, axis=-2, mode="wrap")
    return before + (where - whole)[:, None] * (after - before)


def ring_edges(rings: Array) -> Array:
    """The step from each point of rings (..., n, 3) to the next."""
    return np.roll(rings, -1, axis=-2) - rings


def ring_area(rings: Array) -> Array:
    """The normals of rings (..., n, 3), each as long as the area that its ring encloses."""
    rings = rings - rings.mean(axis=-2, keepdims=True)
    return np.cross(rings, np.roll(rings, -1, axis=-2)).sum(axis=-2) / 2


def edge_keys(pairs: Indices) -> Indices:
    """One number for each pair of vertices, whichever comes first."""
    low, high = np.sort(pairs, axis=1).astype(np.int64).T
    return (low << 32) + high
