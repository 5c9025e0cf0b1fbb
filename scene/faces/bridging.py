"""Bridge on the meshes in Edit Mode."""

import numpy as np
from bpy.types import Object

from ...core.checks import as_integer, as_number, as_sigma
from ...core.limits import MAX_POINTS
from ...core.meshes.bridge.bridge import MAX_REACH, MIN_REACH, BridgeOptions, bridged
from ...core.meshes.new_faces import MAX_FACES
from ..loops.reading import clipping_planes
from .borders import TOUCHING, Seam, Selection
from .planning import apply, planned, selected_meshes, shape_space
from .writing import Plan


def _seams(obj: Object) -> list[Seam]:
    return [Seam(*plane) for plane in clipping_planes(obj)]


def _planned_bridge(obj: Object, selection: Selection, options: BridgeOptions) -> Plan:
    outlines, linear = selection.outlines, shape_space(obj)
    if len(outlines) != 2:
        raise ValueError(f"Select exactly 2 loops, chains or patches of one mesh, not {len(outlines)}")
    ends = [outline.vertices[end] for outline in outlines if not outline.closed for end in (0, -1)]
    seams = [seam for seam in _seams(obj) if ends and seam.holds(ends)]
    normal = seams[0].to_mirror[seams[0].axis, :3] @ np.linalg.inv(linear) if seams else None
    around, old = selection.surroundings(outlines, linear)
    patch = bridged(around, options, normal, lambda: selection.mesh.calc_volume(signed=True) < 0)
    return planned(obj, selection, patch, old)


def bridge_selected(segments: int, sigma: float, twist: int, reach: float, flip: bool) -> int:
    """Bridge each mesh that has selected edges, and count the new faces."""
    options = BridgeOptions(
        as_integer(segments, "segments", 0, MAX_FACES),
        as_sigma(sigma),
        as_integer(twist, "twist", -MAX_POINTS, MAX_POINTS),
        as_number(reach, "reach", MIN_REACH, MAX_REACH),
        bool(flip),
    )
    # A face with no neighbour is a lid: its edges are an open border, and it stays.
    selections = {
        obj: Selection(mesh, keep_lone_faces=True, seams=_seams(obj)) for obj, mesh in selected_meshes().items()
    }
    for selection in selections.values():
        vertices = [vertex for outline in selection.outlines for vertex in outline.vertices]
        if selection.faults or len(set(vertices)) < len(vertices):
            raise ValueError(selection.faults[0].cause if selection.faults else TOUCHING)
    counts = [len(selection.outlines) for selection in selections.values()]
    if not any(counts):
        raise ValueError("Select 2 loops or chains on the open borders of a mesh, or 2 patches of faces")
    if counts == [1, 1]:
        raise ValueError("The two borders are in different objects: join them first, with Ctrl+J in Object Mode")
    plans = {obj: _planned_bridge(obj, selection, options) for obj, selection in selections.items()}
    return sum(apply(obj, selections[obj], [plan], selections[obj].doomed) for obj, plan in plans.items())
