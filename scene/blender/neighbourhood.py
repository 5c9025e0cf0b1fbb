"""The part of a mesh in Edit Mode that lies near some vertices."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from bmesh.types import BMEdge, BMFace, BMVert

Part = TypeVar("Part", bound=BMFace | BMEdge)


def rings_around(
    seeds: Iterable[BMVert],
    depth: int,
    parts_at: Callable[[BMVert], Iterable[Part]],
    stops_at: Callable[[BMVert], bool] = lambda vertex: False,
) -> tuple[list[BMVert], list[Part]]:
    """The vertices and the faces or edges within `depth` of those, in the order of a breadth-first search."""
    vertices = dict.fromkeys(seeds)
    parts: dict[Part, None] = {}
    front = list(vertices)
    for _ in range(depth):
        new_parts = {part: None for vertex in front for part in parts_at(vertex) if part not in parts}
        new_vertices = {vertex: None for part in new_parts for vertex in part.verts[:] if vertex not in vertices}
        parts |= new_parts
        vertices |= new_vertices
        front = [vertex for vertex in new_vertices if not stops_at(vertex)]
    return list(vertices), list(parts)
