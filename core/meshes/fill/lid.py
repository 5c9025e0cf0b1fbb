"""A lid: triangles with no new vertex, for a flat cut that is too long for quads, or a hole with several islands."""

from dataclasses import dataclass

import numpy as np

from ...checks import Array
from ...geometry.polylines import Triangulator, ring_area
from ...geometry.vectors import perpendicular, unit
from ..new_faces import Patch
from ..surroundings import Surroundings


@dataclass(eq=False)
class Lid(Patch):
    """Its `edges` are those of the borders, in order, so edge i starts at vertex i."""

    in_plane: Array

    def blend(self, values: Array) -> Array:
        return values[:0]

    def carry(self, offsets: Array) -> Array:
        return offsets[:0]

    def blend_corners(self, values: Array) -> Array:
        return values[self.faces, 0]

    def flattened(self) -> Array:
        return self.in_plane[self.faces]


def in_plane(points: Array, ring: Array) -> Array:
    """The points (n, 2) as seen along the axis of a ring, which then runs anticlockwise."""
    axis = unit(ring_area(ring))
    across = perpendicular(axis)
    return points @ np.array([across, np.cross(axis, across)]).T


def lid(around: Surroundings, triangulate: Triangulator) -> Lid:
    """The first border is the outer one."""
    rim = around.rim
    flat = in_plane(rim - rim.mean(axis=0), rim[around.borders[0].vertices])
    triangles = triangulate([flat[border.vertices] for border in around.borders])
    if len(np.unique(triangles)) < len(rim):
        raise ValueError("Two vertices of the border are at the same position: merge them by distance")
    edges = np.vstack([border.edges for border in around.borders])
    return Lid(around, np.empty((0, 3)), triangles[:, [0, 1, 2, 2]], edges, triangles[:, 0], np.empty(0, np.intp), flat)
