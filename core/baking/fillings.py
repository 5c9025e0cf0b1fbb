"""One set of triangles that fills moving outlines on every frame.

The signed areas of any triangles between the same outlines add up to the area inside. So a filling is right exactly
when none of its triangles *folds*: turns over, and so covers ground twice or outside. Flipping edges undoes most folds.
Around each that is left, a patch is cut anew in the best of all ways.
"""

import numpy as np
from numpy.typing import NDArray

from ..arrays import blocks, edge_keys
from ..checks import Array, Indices, Mask
from ..geometry.quads import shared_sides
from ..geometry.vectors import ratio

Flat = NDArray[np.complex128]
"""Points in the plane, as x + iy. `shapes` has them for each frame: (frames, vertices)."""
Edge = tuple[int, int]

# Three points in a line have a quality within this of zero, once float32 has rounded them.
_ROUNDING = 1e-6
# The search looks at this many frames first. It adds the worst of the others for as long as one of those folds.
_FIRST_FRAMES, _MAX_FRAMES = 5, 9
# The triangles in a patch, for a first and a last attempt. The work grows with the cube of this.
_PATCH_SIZES = (24, 72)
# What a short cut counts beside a small fold. It only chooses among fillings that fold alike.
_SHORTNESS = 1e-6
# The sine of an angle that rounding could make between two short edges on one line.
_PARALLEL = 1e-3


def signed_areas(shapes: Flat, triangles: Indices) -> Array:
    """The signed areas (frames, triangles)."""
    a, b, c = (shapes[:, corner] for corner in triangles.T)
    return ((b - a).conj() * (c - a)).imag / 2


def _quality(shapes: Flat, triangles: Indices) -> Array:
    """Each triangle's area over its squared sides, on its worst frame. It is negative if the triangle folds."""
    sides = shapes[:, triangles] - shapes[:, np.roll(triangles, 1, axis=1)]
    return ratio(signed_areas(shapes, triangles), (abs(sides) ** 2).sum(axis=2)).min(axis=0)


def _flips(triangles: Indices) -> tuple[Indices, Indices]:
    """The pairs of triangles (m, 2) that share an edge, and what they become (m, 2, 3) once that edge is flipped."""
    start, stop, far = (np.roll(triangles, -turn, axis=1).ravel() for turn in range(3))
    sides = np.column_stack([start, stop])
    first, second = shared_sides(sides)
    # Each edge goes by its side that runs upward. A neighbour's side runs the other way.
    edge, twin = np.r_[first, second], np.r_[second, first]
    is_new = (far[edge] != far[twin]) & ~np.isin(edge_keys(np.column_stack([far[edge], far[twin]])), edge_keys(sides))
    (kept,) = (is_new & (start[edge] < stop[edge]) & (start[twin] == stop[edge])).nonzero()
    kept = kept[edge[kept].argsort()]
    edge, twin = edge[kept], twin[kept]
    a, b, c, d = start[edge], stop[edge], far[edge], far[twin]
    return np.stack([edge // 3, twin // 3], axis=1), np.array([[a, d, c], [b, c, d]]).transpose(2, 0, 1)


def _flipped(shapes: Flat, triangles: Indices) -> Indices:
    """The triangles with edges flipped for as long as that makes the worse of two neighbours better."""
    triangles, quality = triangles.copy(), _quality(shapes, triangles)
    changed = np.ones(len(triangles), dtype=bool)
    while changed.any():
        pairs, flipped = _flips(triangles)
        is_open = changed[pairs].any(axis=1)
        pairs, flipped = pairs[is_open], flipped[is_open]
        after = _quality(shapes, flipped.reshape(-1, 3)).reshape(-1, 2)
        gains = after.min(axis=1) - quality[pairs].min(axis=1)
        changed[:] = False
        new_edges = set()
        for number in np.argsort(-gains)[: np.count_nonzero(gains > _ROUNDING)].tolist():
            pair, edge = pairs[number], frozenset(flipped[number, 0, 1:].tolist())
            if not changed[pair].any() and edge not in new_edges:
                triangles[pair], quality[pair], changed[pair] = flipped[number], after[number], True
                new_edges.add(edge)
    return triangles


def _sides(triangle: list[int]) -> list[Edge]:
    a, b, c = triangle
    return [(a, b), (b, c), (c, a)]


def _patch(seed: int, triangles: list[list[int]], owners: dict[Edge, int], size: int) -> tuple[list[int], list[int]]:
    """Up to `size` triangles around one, and their outline. Each brings a new vertex, so all lie on that outline."""
    members, following = [seed], dict(_sides(triangles[seed]))
    for member in members:
        for start, stop in _sides(triangles[member]):
            other = owners.get((stop, start))
            if other is None or len(members) == size:
                continue
            (far,) = set(triangles[other]) - {start, stop}
            if far not in following:
                following[start], following[far] = far, stop
                members.append(other)
    outline = [triangles[seed][0]]
    while len(outline) < len(following):
        outline.append(following[outline[-1]])
    return members, outline


def _best_cut(shapes: Flat, barred: Mask) -> Indices:
    """The triangles that fold least within the polygon of all the points. No edge joins two that are `barred`."""
    count = shapes.shape[1]
    lengths = _SHORTNESS * abs(shapes[0, :, None] - shapes[0]) ** 2
    # For the part from point i to point j, closed by the edge between them: its cost, and that edge's third point.
    costs, apexes = np.zeros((count, count)), np.zeros((count, count), np.intp)
    for gap in range(2, count):
        i = np.arange(count - gap)
        j, k = i + gap, i[:, None] + np.arange(1, gap)
        triangles = np.stack(np.broadcast_arrays(i[:, None], k, j[:, None]), axis=2).reshape(-1, 3)
        folds = (-signed_areas(shapes, triangles)).max(axis=0).clip(0).reshape(k.shape)
        options = folds + costs[i[:, None], k] + costs[k, j[:, None]]
        costs[i, j] = np.where(barred[i, j], np.inf, options.min(axis=1) + lengths[i, j])
        apexes[i, j] = k[i, options.argmin(axis=1)]
    found, parts = [], [(0, count - 1)]
    for first, last in parts:
        if last > first + 1:
            apex = int(apexes[first, last])
            found.append([first, apex, last])
            parts += [(first, apex), (apex, last)]
    return np.array(found)


def _recut(shapes: Flat, given: Indices, size: int) -> Indices:
    """The triangles with a patch of this size cut anew around each fold."""
    triangles = given.tolist()
    owners = {side: number for number, triangle in enumerate(triangles) for side in _sides(triangle)}
    done: set[int] = set()
    for seed in np.flatnonzero(_quality(shapes, given) < -_ROUNDING).tolist():
        if seed in done:
            continue
        members, outline = _patch(seed, triangles, owners, size)
        done.update(members)
        # Where a patch reaches round a hole, two of its points may be joined outside it.
        inside = {*members, None}
        barred = np.array([[owners.get((a, b)) not in inside for b in outline] for a in outline])
        barred |= barred.T
        barred[0, -1] = False
        new = np.array(outline)[_best_cut(shapes[:, outline], barred)].tolist()
        for member in members:
            for side in _sides(triangles[member]):
                owners.pop(side, None)
        for member, triangle in zip(members, new, strict=True):
            triangles[member] = triangle
            owners.update(dict.fromkeys(_sides(triangle), member))
    return np.array(triangles)


def folded_shares(shapes: Flat, triangles: Indices) -> Array:
    """For each frame: the area of the folded triangles, as a share of that of all."""
    shares = []
    for frames in blocks(len(shapes), len(triangles)):
        areas = signed_areas(shapes[frames], triangles)
        shares.append(ratio((-areas).clip(0).sum(axis=1), abs(areas).sum(axis=1)))
    return np.concatenate(shares)


def lasting_filling(shapes: Flat, triangles: Indices) -> Indices:
    """As many counterclockwise triangles within the same outlines, which fold on no frame, or else little."""
    frames = np.unique(np.linspace(0, len(shapes) - 1, _FIRST_FRAMES).astype(np.intp)).tolist()
    triangles = _flipped(shapes[frames], triangles)
    while True:
        for size in _PATCH_SIZES:
            triangles = _recut(shapes[frames], triangles, size)
        shares = folded_shares(shapes, triangles)
        worst = int(shares.argmax())
        if shares[worst] <= _ROUNDING or worst in frames or len(frames) == _MAX_FRAMES:
            return triangles
        frames.append(worst)


def cross(points: Flat, triangles: Indices) -> bool:
    """Whether two edges of the triangles' outlines meet, other than at a vertex that they share."""
    sides = {side for triangle in triangles.tolist() for side in _sides(triangle)}
    edges = np.array([(start, stop) for start, stop in sides if (stop, start) not in sides]).reshape(-1, 2)
    starts, ways = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    for block in blocks(len(edges), len(edges)):
        between, own = starts - starts[block, None], ways[block, None]
        turn = (own.conj() * ways).imag
        # How far along each of the two edges their lines meet. Those of one straight piece are parallel.
        first, second = (ratio((between.conj() * way).imag, turn) for way in (ways, own))
        meet = (abs(turn) > _PARALLEL * abs(own * ways)) & (abs(first - 0.5) <= 0.5) & (abs(second - 0.5) <= 0.5)
        neighbours = (edges[block, None, :, None] == edges[:, None]).any(axis=(2, 3))
        if (meet & ~neighbours).any():
            return True
    return False
