"""Borders within borders: the two rims of a thick wall, or a hole and its islands. Faces belong between those."""

import numpy as np

from ...geometry.polylines import ring_area, ring_edges, surrounds
from ...geometry.vectors import dot, norm, unit
from ..surroundings import Surroundings

# Two borders are compared at about this many vertices of the inner one.
_PROBES = 64
# They are level if the way between them rises by less than this sine. Steeper ones are the two ends of a cone.
_LEVEL = 0.25
# Faces between level borders would lie on the old ones, as on a sheet with a hole, below this cosine.
_DOUBLED_BACK = -0.9
# An island in a curved surface is not level with its hole, but both lead toward each other, within 45°.
_FACING = 0.7


def _inwardness(border: Surroundings) -> float:
    """1 if its faces would run on toward its middle, as at a hole; -1 at a sheet's rim; 0 at a tube's end."""
    inward = unit(np.cross(ring_area(border.rim), ring_edges(border.rim)))
    return float(dot(unit(inward + np.roll(inward, 1, axis=0)), border.onward).mean())


def _belong_together(outer: Surroundings, inner: Surroundings) -> bool:
    offsets = outer.rim - inner.rim[:: 1 + len(inner.rim) // _PROBES, None]
    shortest_ways = unit(offsets[np.arange(len(offsets)), norm(offsets).argmin(axis=1)])
    rise = abs(shortest_ways @ unit(ring_area(outer.rim))).mean()
    # How far the faces of both lead toward the other border.
    cosine = (_inwardness(outer) - _inwardness(inner)) / 2
    return bool((rise < _LEVEL and cosine > _DOUBLED_BACK) or (rise < _FACING and cosine > _FACING))


def nested_borders(borders: list[Surroundings]) -> list[list[int]]:
    """The numbers of the closed borders that each patch is for: an outer one, and those directly within it."""
    areas = np.array([norm(ring_area(one.rim)) for one in borders])
    centres = np.array([one.rim.mean(axis=0) for one in borders])
    firsts = np.array([one.rim[0] for one in borders])
    is_free, found = np.ones(len(borders), bool), []
    for outer in np.argsort(-areas, kind="stable").tolist():
        if not is_free[outer]:
            continue
        is_free[outer], rim = False, borders[outer].rim
        near = np.flatnonzero(is_free & (norm(centres - centres[outer]) < norm(rim - centres[outer]).max()))
        within = near[surrounds(rim, firsts[near])] if len(near) else near
        islands: list[int] = []
        while len(within):
            largest = int(within[areas[within].argmax()])
            within = within[within != largest]
            if _belong_together(borders[outer], borders[largest]):
                islands.append(largest)
            within = within[~surrounds(borders[largest].rim, firsts[within])]
        is_free[islands] = False
        found.append([outer, *islands])
    return sorted(found)
