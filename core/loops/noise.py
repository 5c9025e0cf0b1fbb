"""Keeping the noise of a loop's neighbours out of the loop.

Where a whole mesh is rough, the curve through a vertex's neighbours is no nearer the true surface than the vertex
is. Their errors are independent, so a point between the two is better than either.
"""

import numpy as np

from ..arrays import dot, starts_of
from ..checks import Array, Indices
from .vectors import ratio

# A half is best on average. A little more makes it rarer still that a loop ends up worse.
_MOST = 0.6
# The largest ragged move that noise explains, over the median raggedness of `misfit`. Found on jittered spheres.
_EXPLAINED = 3.0
# A move of this many times its loop's typical one is damage, whatever the noise.
_OUTLIER = 3.0


def _ragged(values: Array, a: Indices, b: Indices, rounds: int) -> Array:
    """What smoothing along the edges from `a` to `b` takes away from one value for each vertex."""
    smooth = values
    for _ in range(rounds):
        flow = (smooth[b] - smooth[a]) / 3
        smooth = smooth + np.bincount(a, flow, len(values)) - np.bincount(b, flow, len(values))
    return values - smooth


def noise_in(moves: Array, misfit: Array, edges: Indices, loop: Indices) -> Array:
    """The part of `moves` (n, 3) that is only the neighbours' noise.

    `misfit` is how far each vertex's neighbours are from one circle, `edges` joins the vertices, and `loop` numbers
    their loops. A shape changes its misfit gradually along a loop, and noise does not.
    """
    a, b = edges.T.copy()
    rough, counts = abs(_ragged(misfit, a, b, 1)), np.bincount(loop)
    order = np.argsort(loop + ratio(rough, 2 * rough.max(keepdims=True)))
    level = _EXPLAINED * rough[order[np.minimum(starts_of(counts) + (counts - 1) // 2, len(loop) - 1)]]
    ragged = np.array([_ragged(axis, a, b, 4) for axis in moves.T]).T
    squares = dot(ragged, ragged)
    typical = np.maximum(ratio(np.bincount(loop, squares), counts)[loop], squares / _OUTLIER**2)
    return ragged * (_MOST * np.minimum(ratio(level[loop] ** 2, typical), 1) ** 2)[:, None]
