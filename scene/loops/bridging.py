"""Bridge on the meshes in Edit Mode. No mesh changes until all bridges are known."""

from itertools import pairwise

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Object

from ...core.checks import Array, as_integer, as_sigma
from ...core.limits import MAX_POINTS
from ...core.loops.bridging import MAX_BRIDGE_FACES, Bridge, bridged
from ...core.loops.symmetry import clipped
from ..selection.mesh_selection import edited_meshes, mesh_of
from .reading import clipping_planes, linear_part, surface_of


def _edit_mesh(obj: Object) -> BMesh:
    mesh = bmesh.from_edit_mesh(mesh_of(obj))
    mesh.verts.ensure_lookup_table()
    return mesh


def _planned(obj: Object, segments: int, sigma: float, twist: int) -> Bridge:
    """The bridge in the mesh's own space, with rails that lie on a clipped seam kept there."""
    surface, points = surface_of(obj)
    plan = bridged(surface, sigma, segments, twist)
    inner = (plan.points @ np.linalg.inv(linear_part(obj)).T).reshape(-1, 3)
    straight = np.linspace(points[plan.starts], points[plan.stops], len(plan.points) + 2)[1:-1].reshape(-1, 3)
    for plane in clipping_planes(obj):
        inner = straight + clipped(straight, inner - straight, *plane)
    if not len(inner):
        mesh = _edit_mesh(obj)
        ends = [{mesh.verts[a], mesh.verts[b]} for a, b in zip(plan.starts.tolist(), plan.stops.tolist(), strict=True)]
        if any(mesh.faces.get(list(one | other)) for one, other in pairwise(ends + ends[: plan.closed])):
            raise ValueError("There are faces between the two sides already")
    return plan._replace(points=inner.reshape(plan.points.shape))


def _rail(mesh: BMesh, start: BMVert, stop: BMVert, points: Array) -> list[BMVert]:
    """New vertices between two old ones. Each takes the data of the nearer, and the shape keys of both."""
    rail = [start]
    for row, point in enumerate(points.tolist(), 1):
        t = row / (len(points) + 1)
        rail.append(vertex := mesh.verts.new(point, start if t <= 0.5 else stop))
        for key in mesh.verts.layers.shape.values():
            vertex[key] = vertex.co + (start[key] - start.co).lerp(stop[key] - stop.co, t)
    return [*rail, stop]


def _build(obj: Object, plan: Bridge) -> int:
    mesh, faces = _edit_mesh(obj), []
    ends = [(mesh.verts[a], mesh.verts[b]) for a, b in zip(plan.starts.tolist(), plan.stops.tolist(), strict=True)]
    # The old corner at each end of each rail, on the border if it can be, and whether a sharp edge arrives there.
    corners = {v: max(list(v.link_loops), key=lambda c: c.edge.select, default=None) for pair in ends for v in pair}
    sharp = {v: any(not (edge.smooth or edge.select) for edge in list(v.link_edges)) for v in corners}
    borders = {edge: list(edge.link_faces) for v in corners for edge in list(v.link_edges) if edge.select}
    rails = [_rail(mesh, *pair, plan.points[:, i]) for i, pair in enumerate(ends)]
    for one, other in pairwise(rails + rails[: plan.closed]):
        for row in range(len(one) - 1):
            end = 0 if corners[one[0]] and (2 * row < len(one) - 1 or not corners[one[-1]]) else -1
            # Where the far side has fewer vertices, two rails end on one, and the last face is a triangle.
            sources = {one[row]: one[end], other[row]: other[end], other[row + 1]: other[end], one[row + 1]: one[end]}
            if corner := corners[one[end]]:
                beside = one[end] != other[end] and borders.get(mesh.edges.get([one[end], other[end]]))
                faces.append(mesh.faces.new(list(sources), beside[0] if beside else corner.face))
                for new in list(faces[-1].loops):
                    new.copy_from(corners[sources[new.vert]] or corner)
            else:
                faces.append(mesh.faces.new(list(sources)))
    for rail in rails:
        for pair in pairwise(rail) if sharp[rail[0]] or sharp[rail[-1]] else ():
            mesh.edges.get(list(pair)).smooth = False
    for face in faces:
        face.hide = False
        face.select = True
    mesh.normal_update()
    bmesh.update_edit_mesh(mesh_of(obj))
    return len(faces)


def bridge_selected(segments: int, sigma: float, twist: int) -> int:
    """Bridge each mesh that has selected edges, and count the new faces."""
    segments, sigma = as_integer(segments, "segments", 0, MAX_BRIDGE_FACES), as_sigma(sigma)
    twist = as_integer(twist, "twist", -MAX_POINTS, MAX_POINTS)
    plans = [(obj, _planned(obj, segments, sigma, twist)) for obj in edited_meshes() if mesh_of(obj).total_edge_sel]
    if not plans:
        raise ValueError("Select 2 loops or chains on the open borders of a mesh")
    return sum(_build(*plan) for plan in plans)
