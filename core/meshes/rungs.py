"""Telling loops from the rungs between them, which Blender selects too in vertex and face mode."""

import numpy as np

from ..arrays import groups, starts_of
from ..checks import Mask
from ..ordering.chains import trace, twins
from .edited_mesh import EditedMesh


def loop_edges(surface: EditedMesh, with_ends: bool = False) -> Mask:
    """The selected edges, less the lesser of any two edge lines that meet in a patch of selected faces.

    A ring beats a line that is selected from end to end, which beats a part of a line; then the longer wins.
    `with_ends` puts parts of lines first instead.
    """
    selected, sizes = surface.selected_edges, surface.sizes
    junctions = surface.degrees(selected) > 2
    if not (junctions.any() and len(sizes)):
        return selected
    starts = starts_of(sizes)
    patch = np.logical_and.reduceat(selected[surface.corner_edges], starts)
    patch &= np.logical_or.reduceat(junctions[surface.corner_vertices], starts)
    if not patch.any():
        return selected

    lines = trace(surface.edges, selected, surface.straight_on)
    counts, line = lines.counts, np.zeros(len(selected), np.intp)
    line[lines.half_edges >> 1] = np.arange(len(counts)).repeat(counts)
    ends = lines.half_edges[starts_of(counts)], twins(lines.half_edges[counts.cumsum() - 1])
    whole = (surface.straight_on[ends[0]] < 0) & (surface.straight_on[ends[1]] < 0)
    if with_ends:
        kind = np.where(lines.closed | (counts < 2), 0, np.where(whole | (counts < 3), 1, 2))
    else:
        kind = np.where(lines.closed, 2, whole & (counts > 1))
    score = kind * len(selected) + counts

    # Lines that fan out from a pole are not each other's rungs.
    corners = patch.repeat(sizes) & (surface.valences <= 4)[surface.corner_vertices]
    a, b = (line[half_edges[corners] >> 1] for half_edges in surface.corner_half_edges)
    if (score[a] == score[b]).any():
        # In a square patch, all the lines of one direction must win together.
        sides = line[surface.corner_edges[starts[patch & (sizes == 4), None] + np.arange(4)]]
        score = score * len(counts) + groups(len(counts), sides[:, :2].ravel(), sides[:, 2:].ravel())
    rung = np.zeros(len(counts), bool)
    rung[a[score[a] < score[b]]] = rung[b[score[b] < score[a]]] = True
    return selected & ~rung[line]
