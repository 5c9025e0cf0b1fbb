"""The selected borders of a mesh in Edit Mode, and the faces around them."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMLoop, BMVert
from mathutils.geometry import tessellate_polygon

from ...core.checks import Array, as_finite
from ...core.meshes.surroundings import Border, Surroundings
from ...core.ordering.chains import edge_chains
from ..blender.arrays import transformed
from ..blender.neighbourhood import rings_around

# The solver and the edge lines look this many faces past a border.
_DEPTH = 3
# The shape beyond a fold of more than this says nothing about the surface before it.
_CORNER = np.radians(80)


class Seam(NamedTuple):
    """A plane at which a Mirror modifier clips, as `clipping_planes` gives it."""

    to_mirror: Array
    axis: int
    reach: float

    def holds(self, vertices: list[BMVert]) -> bool:
        heights = transformed(self.to_mirror, np.array([vertex.co[:] for vertex in vertices]))[:, self.axis]
        return bool((abs(heights) <= self.reach).all())


class Outline(NamedTuple):
    """A `Border` with Blender's vertices."""

    vertices: list[BMVert]
    closed: bool
    wound: bool

    def edges(self, mesh: BMesh) -> list[BMEdge]:
        return [mesh.edges.get(list(pair)) for pair in pairwise(self.vertices + self.vertices[: self.closed])]


class Selection:
    """The selected faces, which are `doomed` to be replaced, and the `outlines` that are open once they are gone."""

    def __init__(self, mesh: BMesh, keep_lone_faces: bool, seams: Sequence[Seam] = ()) -> None:
        """A doomed face leaves no edge behind on one of the `seams`."""
        self.mesh = mesh
        edges = [edge for edge in list(mesh.edges) if edge.select]
        self.doomed = {face for edge in edges for face in list(edge.link_faces) if face.select}
        if keep_lone_faces:
            self.doomed -= {face for face in self.doomed if all(edge.is_boundary for edge in list(face.edges))}
        self.outlines = self._traced(self._open_edges(edges, seams))

    def staying(self, element: BMEdge | BMVert) -> list[BMFace]:
        return [face for face in list(element.link_faces) if face not in self.doomed]

    def corner_along(self, edge: BMEdge) -> BMLoop | None:
        """The corner at which a face runs along an edge of a border. A doomed face comes first."""
        return max(list(edge.link_loops), key=lambda corner: corner.face in self.doomed, default=None)

    def _open_edges(self, selected: list[BMEdge], seams: Sequence[Seam]) -> list[BMEdge]:
        borders, bare, inner = [], [], []
        for edge in selected:
            staying = len(self.staying(edge))
            if staying > 1:
                inner.append(edge)
            elif staying or edge.is_wire:
                borders.append(edge)
            elif edge.is_boundary and not any(seam.holds(list(edge.verts)) for seam in seams):
                bare.append(edge)
        # Selecting the vertices of a hole also selects the faces and edges that only span its corners. Such a face
        # joins the hole. Any other doomed face on the mesh's border leaves its outer edge to the patch.
        on_holes = {vertex for edge in borders if edge.is_boundary for vertex in list(edge.verts)}
        ends = Counter(vertex for edge in borders for vertex in list(edge.verts))
        if not on_holes or 1 in ends.values():
            borders += bare
        if any(vertex not in ends for edge in inner for vertex in list(edge.verts)):
            raise ValueError("A selected edge lies between two faces: select only open borders, or whole faces")
        return borders

    def _traced(self, edges: list[BMEdge]) -> list[Outline]:
        ends = [vertex for edge in edges for vertex in list(edge.verts)]
        degrees = Counter(ends)
        if max(degrees.values(), default=0) > 2:
            raise ValueError("The selected borders branch or touch: each must be a separate loop or chain")
        self.mesh.verts.index_update()
        by_index, outlines = {vertex.index: vertex for vertex in degrees}, []
        for indices, closed in edge_chains(np.array([vertex.index for vertex in ends])) if ends else ():
            outline = Outline([by_index[index] for index in indices], closed, False)
            # New faces run along an edge as a doomed face did, and against one that stays.
            votes = [
                (corner.vert == vertex) == (corner.face in self.doomed)
                for vertex, edge in zip(outline.vertices, outline.edges(self.mesh), strict=False)
                for corner in list(edge.link_loops)
            ]
            outlines.append(
                Outline(outline.vertices[:: 1 if 2 * sum(votes) >= len(votes) else -1], closed, bool(votes))
            )
        return outlines

    def _at_corner(self, vertex: BMVert) -> bool:
        edges = [edge for edge in list(vertex.link_edges) if not edge.select]
        return any(not edge.smooth or edge.calc_face_angle(0.0) > _CORNER for edge in edges)

    def surroundings(self, outlines: list[Outline], linear: Array) -> tuple[Surroundings, list[BMVert]]:
        """The faces near some of the outlines, under the matrix `linear`, and Blender's vertex for each point."""
        rim = [vertex for outline in outlines for vertex in outline.vertices]
        sharp, borders, start = np.zeros(len(rim), bool), [], 0
        for outline in outlines:
            borders.append(Border(start + np.arange(len(outline.vertices)), outline.closed, outline.wound))
            sharp[borders[-1].edges[[not edge.smooth for edge in outline.edges(self.mesh)]]] = True
            start += len(outline.vertices)

        vertices, faces = rings_around(rim, _DEPTH, self.staying, self._at_corner)
        numbers = {vertex: number for number, vertex in enumerate(vertices)}
        quads = [quad for face in faces for quad in _as_quads(face, [numbers[vertex] for vertex in list(face.verts)])]
        points = as_finite([vertex.co[:] for vertex in numbers], "The vertices near the selection") @ linear.T
        return Surroundings(points, np.array(quads, np.intp).reshape(-1, 4), borders, sharp), vertices


def _as_quads(face: BMFace, numbers: list[int]) -> list[list[int]]:
    if len(numbers) <= 4:
        return [[*numbers, numbers[-1]][:4]]
    triangles = tessellate_polygon([[vertex.co for vertex in list(face.verts)]])
    return [[numbers[a], numbers[b], numbers[c], numbers[c]] for a, b, c in triangles]
