"""Gaps: runs of vertices to move, each on one edge line, with a vertex that stays at either end."""

import numpy as np
from numpy.typing import NDArray

from ...checks import Indices, Mask
from ...geometry.vectors import norm
from ...ordering.chains import Paths, half_edges_of, pair_half_edges, trace
from ..edited_mesh import EditedMesh


def creased(mesh: EditedMesh, sharp: Mask, mates: Indices) -> Indices:
    """`mates`, parted wherever a sharp edge meets their line from the side."""
    if not sharp.any():
        return mates
    own = sharp.repeat(2).astype(np.intp)
    return np.where(mesh.degrees(sharp)[mesh.tails] > own + own[mates], -1, mates)


def _crossings(mesh: EditedMesh, loops: Mask) -> Indices:
    """The half-edges by which an edge line crosses a loop. Among triangles, two lines cross and the shorter counts."""
    tails, straight_on, free = mesh.tails, mesh.straight_on, ~loops.repeat(2)
    degrees = mesh.degrees(loops)
    half_edges = np.flatnonzero(
        ((degrees == 1) | (degrees == 2))[tails] & free & (straight_on >= 0) & free[straight_on]
    )
    several = np.bincount(tails[half_edges])[tails[half_edges]] > 2
    rivals = half_edges[several]
    lengths = norm(mesh.steps(rivals)) + norm(mesh.steps(straight_on[rivals]))
    shortest = np.full(len(mesh.points), np.inf)
    np.minimum.at(shortest, tails[rivals], lengths)
    return np.concatenate([half_edges[~several], rivals[lengths <= 1.001 * shortest[tails[rivals]]]])


def gaps_of(mesh: EditedMesh, loops: Mask, sharp: Mask, across: bool) -> Paths:
    """The gaps in the lines that cross the loops, or in the loops themselves."""
    mates = pair_half_edges(mesh.edges, _crossings(mesh, loops) if across else half_edges_of(loops))
    mates = creased(mesh, sharp, mates)
    gaps = trace(mesh.edges, (mates[::2] >= 0) | (mates[1::2] >= 0), mates)
    start, stop = gaps.vertices[gaps.first], gaps.vertices[gaps.last]
    usable = norm(mesh.positions(stop) - mesh.positions(start)) > 0
    if across:
        usable &= ~(mesh.selected_vertices[start] & mesh.selected_vertices[stop])
    return gaps.only(usable)


def facing(values: NDArray) -> NDArray:
    """For each side, the value at the other end of its gap. The sides are the starts of all gaps, then their stops."""
    return np.roll(values, len(values) // 2, axis=0)
