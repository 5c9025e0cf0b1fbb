"""Keeping the noise of a loop's neighbours out of the loop.

Where a whole mesh is rough, the curve through a vertex's neighbours is no nearer the true surface than the vertex
is. Their errors are independent, so a point between the two is better than either.
"""

import numpy as np

from ..arrays import dot, ratio, starts_of
from ..checks import Array, Indices

# A half is best on average. A little more makes it rarer still that a loop ends up worse.
_MOST = 0.65
# The largest move that noise explains, over the median second difference of `misfit`. Found on jittered spheres.
_EXPLAINED = 0.75
# A move of this many times its loop's typical one is damage, whatever the noise.
_OUTLIER = 3.0


def noise_in(moves: Array, misfit: Array, edges: Indices, loop: Indices) -> Array:
    """The part of `moves` (n, 3) that is only the neighbours' noise.

    `misfit` is how far each vertex's neighbours are from one circle, `edges` joins the vertices, and `loop` numbers
    their loops. A shape changes its misfit gradually along a loop, and noise does not.
    """
    (a, b), counts, squares = edges.T, np.bincount(loop), dot(moves, moves)
    rises = misfit[b] - misfit[a]
    rough = abs(np.bincount(a, rises, len(loop)) - np.bincount(b, rises, len(loop)))
    order = np.argsort(loop + ratio(rough, 2 * rough.max(keepdims=True)))
    level = _EXPLAINED * rough[order[np.minimum(starts_of(counts) + (counts - 1) // 2, len(loop) - 1)]]
    typical = np.maximum(ratio(np.bincount(loop, squares), counts)[loop], squares / _OUTLIER**2)
    return moves * (_MOST * np.minimum(ratio(level[loop] ** 2, typical), 1) ** 2)[:, None]
