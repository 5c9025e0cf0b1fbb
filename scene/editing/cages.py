"""The cage: a temporary mesh whose vertices are the control points of its parent, a σ-object."""

from typing import cast

import bmesh
import bpy
import numpy as np
from bpy.types import CopyTransformsConstraint, Curve, Mesh, Object, Spline

from ...core.splines.polygons import Polygons
from .. import kinds
from ..common import record
from ..common.life_cycle import Keyed
from . import cage_values
from .cage_values import MARK

# On a cage: the scene's vertex, edge and face select modes from before the edit.
SELECT_MODE = f"{record.KEY}_select_mode"


def _splines(kind: Keyed) -> list[Spline]:
    return kind.holder.splines[:] if isinstance(kind.holder, Curve) else []


def make(kind: Keyed, polygons: Polygons) -> Object:
    """A cage with nothing selected. It is not yet marked, nor in a scene."""
    mesh = bpy.data.meshes.new("Control Points")
    faces = kind.cage_faces(polygons)
    mesh.from_pydata(polygons.points.tolist(), [] if faces else polygons.edges().tolist(), faces)
    cage_values.attach(mesh, polygons, [spline.material_index for spline in _splines(kind)])
    for elements in (mesh.vertices, mesh.edges, mesh.polygons):
        elements.foreach_set("select", np.zeros(len(elements), dtype=bool))
    cage = bpy.data.objects.new(f"{kind.obj.name} Control Points", mesh)
    cage.parent, cage.hide_render, cage.show_in_front, cage.display_type = kind.obj, True, True, "WIRE"
    if getattr(kind.holder, "use_path", False):
        # A path would carry its child off along itself.
        cast(CopyTransformsConstraint, cage.constraints.new("COPY_TRANSFORMS")).target = kind.obj
    return cage


def _read(cage: Object, kind: Keyed) -> tuple[Polygons, list[int]]:
    """The polygons of a cage, and their material slots."""
    data = cast(Mesh, cage.data)
    if data.is_editmode:
        mesh = bmesh.from_edit_mesh(data)
    else:
        mesh = bmesh.new()
        mesh.from_mesh(data)
    mesh.verts.index_update()
    chains = kind.cage_chains(mesh, cage_values.ranks(mesh))
    points = np.array([vertex.co[:] for vertex in mesh.verts])
    order = [vertex for chain in chains for vertex in chain.vertices]
    polygons = kind.polygons_type.of(
        [points[chain.vertices] for chain in chains],
        [chain.closed for chain in chains] or False,
        **{name: values[order] for name, values in cage_values.channels(mesh).items()},
    )
    return polygons, cage_values.materials(mesh, chains)


def _is_unchanged(read: Polygons, stored: Polygons) -> bool:
    """Whether they differ by no more than a cage's float32."""
    return (
        np.array_equal(read.counts, stored.counts)
        and np.array_equal(read.cyclic, stored.cyclic)
        and np.array_equal(read.points, stored.points.astype(np.float32))
        and cage_values.agree(read, stored)
    )


def follow(cage: Object) -> None:
    """Refit the σ-object to its cage. While the cage gives no shape, the last good one stays."""
    if not (kind := kinds.editable(cage.parent)):
        return
    try:
        new, materials = _read(cage, kind)
        old = kind.unedited_polygons()
        if not _is_unchanged(new, old):
            kind.move_points(old.changed(points=new))
            for spline, slot in zip(_splines(kind), materials, strict=False):
                if spline.material_index != slot:
                    spline.material_index = slot
        elif kind.obj["phi"] == kind.stored["phi"]:
            kind.keep_error("")
    except ValueError as error:
        kind.keep_error(error)


def make_ordinary(obj: Object) -> None:
    """Make an ordinary mesh of what Separate has taken from a cage."""
    mesh, place = cast(Mesh, obj.data), obj.parent.matrix_world @ obj.matrix_parent_inverse @ obj.matrix_basis
    for block, name in ((obj, MARK), (obj, SELECT_MODE), (mesh, MARK)):
        block.pop(name, None)
    for name in mesh.attributes.keys():  # noqa: SIM118  Removing one moves the others.
        if name.startswith(record.KEY):
            mesh.attributes.remove(mesh.attributes[name])
    obj.parent, obj.matrix_world = None, place
    obj.hide_render, obj.show_in_front, obj.display_type = False, False, "TEXTURED"
