"""k-harmonic fairing: the smoothest surface through the fixed vertices of a graph [Botsch 2004].

With the Laplacian L and the diagonal matrix of masses M, the free vertices solve K x = 0, where K = L (M⁻¹ L)^(k-1).
The *order* k is 1 for a membrane, 2 for a thin plate, which continues the tangents around it, and 3 for the surface of
least variation, which continues the curvature too.

The textbook has cotangent weights on triangles. Here the caller gives the weights, since our faces are quads.
"""

import numpy as np

from ..arrays import groups
from ..checks import Array, Indices, Mask
from .sparse import Sparse, solved


def laplacian(count: int, edges: Indices, weights: Array) -> Sparse:
    """L, where (L x)[i] is the weighted sum of x[i] - x[j] over the neighbours j of i."""
    tails, heads, own = edges.ravel(), edges[:, ::-1].ravel(), np.arange(count)
    both = weights.repeat(2)
    return Sparse(count, np.r_[tails, own], np.r_[heads, own], np.r_[-both, np.bincount(tails, both, count)])


def faired(
    values: Array, edges: Indices, free: Mask, order: int, weights: Array | None = None, masses: Array | None = None
) -> Array:
    """A copy of `values`, (n,) or (n, ...), in which the `free` vertices solve K x = 0 for an `order` of 1, 2 or 3.

    `edges` is (m, 2). Their `weights` default to 1, and the `masses` to the number of edges at each vertex.
    Only the vertices within `order` edges of a free one matter. A part of the graph with no fixed vertex stays.
    A fixed vertex of infinite mass may bend freely, which suits one on an open border, where L x is one-sided.
    """
    count, result = len(values), np.array(values, dtype=np.float64)
    parts = groups(count, edges[:, 0], edges[:, 1])
    free = free & np.isin(parts, parts[~free])
    if not free.any():
        return result
    if masses is None:
        masses = np.bincount(edges.ravel(), minlength=count).astype(np.float64)
    lap = laplacian(count, edges, np.ones(len(edges)) if weights is None else weights)
    stiffness = lap.only_rows(free)
    for _ in range(order - 1):
        stiffness = stiffness.over(masses).times(lap)

    # Solving for the change from the mean keeps a mesh far from the origin as exact as one beside it.
    columns = result.reshape(count, -1)
    centre = columns[~free].mean(axis=0)
    loads = stiffness.dot(np.where(free[:, None], 0, centre - columns))
    result[free] = (centre + solved(stiffness.among(free), loads[free])).reshape(result[free].shape)
    return result
