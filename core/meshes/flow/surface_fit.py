"""Bending the arcs across gaps onto the *faired* surface: that of order 3, which continues the surface around them.

An arc knows one edge line, and is exact on a circle. Fairing knows the lines beside it too, and is truer elsewhere, as
long as the mesh is evenly spaced. It solves K x = b, not the textbook's K x = 0: see `_loop_forces`. The result is
blended with the arcs by how badly those fit. The constants are empirical; `make accuracy` shows what a change does.
"""

import numpy as np

from ...checks import Array, Indices, Mask
from ...geometry.vectors import norm, ratio, rows
from ..conjugate_gradients import faired_iteratively
from ..edited_mesh import EditedMesh
from ..fairing import laplacian
from .arrivals import Ends, Sides
from .gap_curves import GapCurves
from .gaps import facing

# A gap of more edges keeps its arc: the solver's time grows with the cube of that number.
_MOST_EDGES = 11
# The solve stops at this share of its first residual, over the cube of the widest gap.
_TOLERANCE = 0.5
# At this misfit, in radians, the arc and the faired surface count the same. Without it, spheres would not be exact.
_MISFIT = 0.05
# Fairing falls short in a loop cut, whose edges are shorter than those around. This power of that divides misfits.
_FINER = 4
# Rough surroundings give the surface only to within this share of their own miss, so a sound loop is not moved.
_MARGIN = 0.4
# A miss of less than this share of the gap is their shape rather than their roughness, and counts for less.
_ROUGH = 0.1
# Beside a corner the curve is carried on from one side alone, and is in doubt by this share of its bulge.
_ONE_SIDED = 0.2
# Judgements are shared with the vertices this far along a loop, so that it stays smooth.
_SHARED = 3
# An edge counts as longer by this share of its neighbours' length, which bounds the weight of a tiny one.
_PADDING = 0.2


def _weights(mesh: EditedMesh, lengths: Array) -> Array:
    """One over the root of each edge's length. That is halfway between counting edges and measuring them."""
    usual = ratio(np.bincount(mesh.tails, lengths.repeat(2), len(mesh.points)), mesh.valences)
    padded = lengths + _PADDING * (usual[mesh.edges[:, 0]] + usual[mesh.edges[:, 1]]) / 2
    return np.sqrt(ratio(padded.mean(), padded))


def _loop_forces(flat: Array, edges: Indices, weights: Array, masses: Array, free: Mask) -> Array:
    """K x along the loops alone. It would shrink a tube of few sides, so it is the load b, which cancels that."""
    count = len(flat)
    forces = laplacian(count, edges, weights).dot(flat)
    # A loop's curvature is not known at its ends.
    inner = free & (np.bincount(edges.ravel(), minlength=count) == 2)
    inner = inner[edges[:, 0]] & inner[edges[:, 1]]
    along = laplacian(count, edges[inner], weights[inner])
    return along.dot(along.dot(forces / masses[:, None]) / masses[:, None])


def _shared(values: Array, edges: Indices) -> Array:
    """The root mean square of values (k, n) over each vertex's stretch of its loop."""
    along = laplacian(values.shape[1], edges, np.full(len(edges), 0.25))
    squares = values.T**2
    for _ in range(_SHARED):
        squares = abs(squares - along.dot(squares))
    return np.sqrt(squares).T


def fit_to_surface(curves: GapCurves, mesh: EditedMesh, sides: Sides, ends: Ends) -> None:
    """Nothing here reads where the vertices of the gaps are now, so a second press finds the same curves."""
    count, edges, vertices, gap = len(mesh.points), mesh.edges, curves.vertices, curves.gap
    creases, free, number = sides.creases.copy(), np.zeros(count, bool), np.full(count, -1)
    creases[sides.vertices[ends.corners]], number[vertices] = True, np.arange(len(vertices))
    widths = curves.gaps.counts[gap]
    free[vertices] = ~creases[vertices] & ~(ends.corners & facing(ends.corners))[gap] & (widths <= _MOST_EDGES)
    if not free.any():
        return
    # The edges that join one gap to the next.
    loops = (number[edges[:, 0]] >= 0) & (number[edges[:, 1]] >= 0)
    loops[curves.gaps.half_edges >> 1] = False

    guess = curves.evenly(1.0)
    lengths = norm(rows(guess, edges[:, 0]) - rows(guess, edges[:, 1]))
    weights = _weights(mesh, lengths)
    masses = np.where(creases | (mesh.valences == 0), np.inf, mesh.valences)
    along, loads = number[edges.compress(loops, axis=0)], np.zeros_like(guess)
    flat = rows(curves.evenly(0.0), vertices)
    loads[vertices] = _loop_forces(flat, along, weights[loops], masses[vertices], free[vertices])
    tolerance = _TOLERANCE / widths[free[vertices]].max() ** 3
    found, misses = faired_iteratively(guess, edges, free, weights, masses, loads, tolerance)

    # How far to go from the arcs to the faired surface, and how well that is known.
    misses = norm(misses[sides.vertices])
    finer = np.where(sides.exits >= 0, ratio(lengths[sides.exits >> 1], lengths[sides.entries >> 1]), 1)
    finer = np.log(np.maximum(np.minimum(finer, facing(finer)), 1))
    judged = np.array([np.hypot(misses, facing(misses)), finer, ends.misfits])
    misses, finer, misfits = _shared(judged[:, gap], along)
    misfits *= np.exp(-_FINER * finer)
    margins = _MARGIN * misses**2 / (misses + _ROUGH * norm(sides.chords)[gap])
    margins += _ONE_SIDED * norm(rows(found, vertices) - flat) * (ends.corners | facing(ends.corners))[gap]
    curves.bend(rows(found, vertices), margins, free[vertices] * misfits**2 / (misfits**2 + _MISFIT**2))
