"""Bridge and Fill on the meshes in Edit Mode. No mesh changes until the patches of all are known."""

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Object

from ...core.checks import as_integer, as_number, as_sigma, check_count
from ...core.geometry.quads import distinct_edges, sides_of
from ...core.limits import MAX_POINTS
from ...core.meshes.bridge.bridge import MAX_REACH, MIN_REACH, BridgeOptions, bridged
from ...core.meshes.fill.fill import MAX_BORDER, MAX_HOLES, filled
from ...core.meshes.new_faces import MAX_FACES, Patch
from ...core.meshes.symmetry import clipped
from ..loops.reading import clipping_planes, linear_part
from ..selection.mesh_selection import edited_meshes, mesh_of
from .borders import Seam, Selection
from .writing import Plan, write


def _meshes() -> dict[Object, BMesh]:
    return {obj: bmesh.from_edit_mesh(mesh_of(obj)) for obj in edited_meshes() if mesh_of(obj).total_edge_sel}


def _seams(obj: Object) -> list[Seam]:
    return [Seam(*plane) for plane in clipping_planes(obj)]


def _is_taken(selection: Selection, patch: Patch, old: list[BMVert]) -> bool:
    """Whether the patch would repeat a face that stays, or put a third face on an edge across the gap."""
    mesh, rim = selection.mesh, len(patch.around.rim)
    for numbers in patch.faces[patch.faces.max(axis=1) < rim].tolist():
        face = mesh.faces.get([old[number] for number in set(numbers)])
        if face and face not in selection.doomed:
            return True
    pairs, numbers = distinct_edges(sides_of(patch.faces)[0])
    across = pairs[(pairs.max(axis=1) < rim) & (np.bincount(numbers) > 1)]
    edges = (mesh.edges.get([old[a], old[b]]) for a, b in across.tolist())
    return any(edge and selection.staying(edge) for edge in edges)


def _planned(obj: Object, selection: Selection, patch: Patch, old: list[BMVert]) -> Plan:
    """The patch in the mesh's own space, where it neither leaves nor crosses a clipped seam."""
    to_own = np.linalg.inv(linear_part(obj)).T
    points, rim = patch.points @ to_own, patch.around.rim @ to_own
    for plane in clipping_planes(obj):
        flat = patch.blend(rim)
        points = flat + clipped(flat, points - flat, *plane)
    if _is_taken(selection, patch, old):
        raise ValueError("There are faces between the selected edges already")
    return Plan(patch, old, points)


def _apply(obj: Object, selection: Selection, plans: list[Plan]) -> int:
    """Add the patches, remove the faces that they replace, and count the new faces."""
    faces = [face for plan in plans for face in write(selection, plan)]
    if doomed := selection.doomed.difference(faces):
        bmesh.ops.delete(selection.mesh, geom=list(doomed), context="FACES")
    for face in faces:
        face.hide = False
        face.select = True
    selection.mesh.normal_update()
    bmesh.update_edit_mesh(mesh_of(obj))
    return len(faces)


def _planned_bridge(obj: Object, selection: Selection, options: BridgeOptions) -> Plan:
    outlines, linear = selection.outlines, linear_part(obj)
    if len(outlines) != 2:
        raise ValueError(f"Select exactly 2 loops, chains or patches of one mesh, not {len(outlines)}")
    ends = [outline.vertices[end] for outline in outlines if not outline.closed for end in (0, -1)]
    seams = [seam for seam in _seams(obj) if ends and seam.holds(ends)]
    normal = seams[0].to_mirror[seams[0].axis, :3] @ np.linalg.inv(linear) if seams else None
    around, old = selection.surroundings(outlines, linear)
    patch = bridged(around, options, normal, lambda: selection.mesh.calc_volume(signed=True) < 0)
    return _planned(obj, selection, patch, old)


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
    selections = {obj: Selection(mesh, keep_lone_faces=True, seams=_seams(obj)) for obj, mesh in _meshes().items()}
    counts = [len(selection.outlines) for selection in selections.values()]
    if not any(counts):
        raise ValueError("Select 2 loops or chains on the open borders of a mesh, or 2 patches of faces")
    if counts == [1, 1]:
        raise ValueError("The two borders are in different objects: join them first, with Ctrl+J in Object Mode")
    plans = {obj: _planned_bridge(obj, selection, options) for obj, selection in selections.items()}
    return sum(_apply(obj, selections[obj], [plan]) for obj, plan in plans.items())


def fill_selected(sigma: float, turn: int) -> int:
    """Fill each selected border of each mesh, and count the new faces."""
    sigma, turn = as_sigma(sigma), as_integer(turn, "turn", -MAX_POINTS, MAX_POINTS)
    selections = {obj: Selection(mesh, keep_lone_faces=False) for obj, mesh in _meshes().items()}
    outlines = [outline for selection in selections.values() for outline in selection.outlines]
    if not selections or not all(selection.outlines for selection in selections.values()):
        raise ValueError("Select the borders of holes, or faces to replace that leave a border")
    if not all(outline.closed for outline in outlines):
        raise ValueError("A selected border is open: select the whole loop around each hole")
    check_count(len(outlines), MAX_HOLES, "holes to fill at once")
    sizes = np.array([len(outline.vertices) for outline in outlines], np.int64)
    check_count(sizes.max(), MAX_BORDER, "vertices in the border of a hole")
    # No patch has many more faces than a square grid.
    check_count((sizes**2).sum() // 16, MAX_FACES, "faces to fill at once")

    plans: dict[Object, list[Plan]] = {obj: [] for obj in selections}
    for obj, selection in selections.items():
        for outline in selection.outlines:
            around, old = selection.surroundings([outline], linear_part(obj))
            plans[obj].append(_planned(obj, selection, filled(around, sigma, turn), old))
    return sum(_apply(obj, selections[obj], each) for obj, each in plans.items())
