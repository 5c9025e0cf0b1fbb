"""New faces, and how the data of the old ones runs on over them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..checks import Array, Indices
from ..geometry.quads import area_vectors
from ..geometry.vectors import norm
from .surroundings import Surroundings

MAX_FACES = 100_000
# Blended UVs are kept if a texture on them is at most this many times coarser or finer, by area, than beside them.
_STRETCH = 5


@dataclass(eq=False)
class Patch(ABC):
    """Vertices are numbered with the rim's first, and then the new `points`.

    Attributes:
        faces: As in `quads`.
        edges: Pairs of the rim's vertices. The old faces along them hand on their data.
        sources: For each face, the one of `edges` that gives it its material, and all else that cannot be blended.
        nearest: The same for each new point: a vertex of the rim.
    """

    around: Surroundings
    points: Array
    faces: Indices
    edges: Indices
    sources: Indices
    nearest: Indices

    @abstractmethod
    def blend(self, values: Array) -> Array:
        """Rows for the new points, from those of the rim. They stay within the range of those."""

    @abstractmethod
    def blend_corners(self, values: Array) -> Array:
        """Values (faces, 4, k) from those at both ends of the `edges`, (edges, 2, k)."""

    @abstractmethod
    def carry(self, offsets: Array) -> Array:
        """How the new points move when the points of the surroundings do, as in a shape key."""

    @abstractmethod
    def flattened(self) -> Array:
        """The corners (faces, 4, 2) laid out in a plane, anticlockwise."""

    def blend_uvs(self, uvs: Array, densities: Array) -> Array:
        """UVs that run on from the rim, whether or not they are sound. The arguments are those of `unwrap`."""
        return self.blend_corners(uvs)

    @property
    def corners(self) -> Array:
        return np.vstack([self.around.rim, self.points])[self.faces]

    def unwrap(self, uvs: Array, densities: Array) -> Array:
        """UVs (faces, 4, 2) from those of the `edges`, whose faces have `densities` of signed UV area per area.

        They run on from the rim if that gives a sound map. Otherwise, as around a handle, the patch is an island of its
        own, as fine as its surroundings if that fits the unit square.
        """
        area, beside = norm(area_vectors(self.corners)).sum(), densities[self.sources]
        density = np.median(abs(densities))
        blended = self.blend_uvs(uvs, densities)
        areas = _signed_areas(blended) * np.sign(beside)
        # A face of next to no area is as useless as a turned one.
        if areas.min() > 1e-3 * areas.mean() and density * area / _STRETCH < areas.sum() < density * area * _STRETCH:
            return blended
        island = self.flattened()
        island = island - island.min(axis=(0, 1))
        island /= island.max() or 1
        if density and (covered := abs(_signed_areas(island)).sum()):
            island *= min(1, np.sqrt(density * area / covered))
        size = island.max(axis=(0, 1))
        return island + np.clip(uvs.mean(axis=(0, 1)) - size / 2, 0, 1 - size)


def _signed_areas(corners: Array) -> Array:
    (ax, ay), (bx, by) = (corners[:, 2] - corners[:, 0]).T, (corners[:, 3] - corners[:, 1]).T
    return (ax * by - ay * bx) / 2
