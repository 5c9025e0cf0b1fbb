"""Shape Loops on the meshes in Edit Mode."""

from collections.abc import Sequence
from typing import Any

import bmesh
import numpy as np

from ..core.checks import Indices, as_number, as_sigma
from ..core.fitting.settings import Settings
from ..core.loops.shaping import shaped_chains
from .progress import showing_progress
from .selection import edited_meshes, mesh_of


def _selected_edges(mesh: Any) -> tuple[list[Any], Indices]:
    """The selected vertices of a BMesh, and its selected edges as indices into them."""
    number = {vertex: i for i, vertex in enumerate(v for v in mesh.verts if v.select and not v.hide)}
    edges = {edge for vertex in number for edge in vertex.link_edges if edge.select}
    pairs = [[number[end] for end in edge.verts] for edge in edges if all(end in number for end in edge.verts)]
    return list(number), np.array(pairs, dtype=np.intp).reshape(-1, 2)


def shape_selected(sigma: float, settings: Settings, spacing: str, influence: float, lock: Sequence[bool]) -> int:
    """Move the selected chains, and return how many. No mesh changes until all have been computed."""
    sigma, influence = as_sigma(sigma), as_number(influence, "The influence", 0.0, 1.0)
    if np.shape(lock) != (3,):
        raise ValueError("lock needs three flags, for X, Y and Z")
    weights, moves, total = influence * ~np.array(lock, dtype=bool), [], 0
    with showing_progress() as progress:
        for obj in edited_meshes():
            linear = np.array(obj.matrix_world, dtype=np.float64)[:3, :3]
            if np.linalg.matrix_rank(linear) < 3:
                raise ValueError(f"{obj.name!r} is scaled to zero along an axis")
            mesh = bmesh.from_edit_mesh(mesh_of(obj))
            vertices, edges = _selected_edges(mesh)
            points = np.reshape([vertex.co[:] for vertex in vertices], (-1, 3)) @ linear.T
            shaped, count = shaped_chains(points, edges, sigma, settings, spacing, progress)
            moves.append((obj, mesh, vertices, np.linalg.solve(linear, (shaped - points).T).T * weights))
            total += count
    if not total:
        raise ValueError("Select a chain of at least 2 edges, with no other selected edge branching from its middle")
    for obj, mesh, vertices, steps in moves:
        for vertex, step in zip(vertices, steps, strict=True):
            vertex.co = step + vertex.co
        mesh.normal_update()
        bmesh.update_edit_mesh(mesh_of(obj), destructive=False)
    return total
