"""Whatever a person puts on a surface survives a refit, or stops it."""

import bpy
import numpy as np
import pytest
from oracle import NET
from support import census, evaluated, link, mesh_object, module, ops, panel, select


def twin(obj):
    """Another user of the mesh."""
    return link(obj.copy())


def attribute(name, kind, domain, value):
    def add(obj):
        obj.data.attributes.new(name, kind, domain).data[3].value = value

    return add


def multires(obj):
    select(obj)
    bpy.ops.object.multires_subdivide(modifier=obj.modifiers.new("Detail", "MULTIRES").name)


def bind(obj, kind, operator, **settings):
    select(obj)
    modifier = obj.modifiers.new("Tie", kind)
    for name, value in settings.items():
        setattr(modifier, name, value)
    getattr(bpy.ops.object, operator)(modifier=modifier.name)
    evaluated(obj)


def triangle():
    return mesh_object([(0, 0, 0), (1, 0, 0), (0, 1, 0)], faces=[(0, 1, 2)])


def cage():
    bpy.ops.mesh.primitive_cube_add(size=20)
    return bpy.context.object


def bake_cloth(obj):
    obj.modifiers.new("Cloth", "CLOTH").point_cache.frame_end = 2
    bpy.ops.ptcache.bake_all()


def mark_freestyle(obj):
    select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.mark_freestyle_edge()
    bpy.ops.object.mode_set(mode="OBJECT")


def add_loose_edge(obj):
    obj.data.edges.add(1)
    obj.data.edges[-1].vertices = (0, 12)


WORK = {
    "Multires sculpt of 'Detail' on 'Sail'": multires,
    "Multires sculpt of 'Detail' on 'Sail.001'": lambda obj: multires(twin(obj)),
    "a sculpt mask": attribute(".sculpt_mask", "FLOAT", "POINT", 0.5),
    "face sets": attribute(".sculpt_face_set", "INT", "FACE", 2),
    "'.private'": attribute(".private", "INT", "POINT", 1),
    "'crease_edge'": attribute("crease_edge", "FLOAT", "EDGE", 1),
    "'bevel_weight_vert'": attribute("bevel_weight_vert", "FLOAT", "POINT", 1),
    "hidden parts": lambda obj: setattr(obj.data.polygons[0], "hide", True),
    "pinned UVs": lambda obj: setattr(obj.data.uv_layers[0].data[0], "pin_uv", True),
    "'Lightmap'": lambda obj: obj.data.uv_layers.new(name="Lightmap"),
    "seams": lambda obj: setattr(obj.data.edges[0], "use_seam", True),
    "sharp edges": lambda obj: setattr(obj.data.edges[0], "use_edge_sharp", True),
    "flat and smooth": lambda obj: setattr(obj.data.polygons[0], "use_smooth", False),
    "custom normals": lambda obj: obj.data.normals_split_custom_set_from_vertices([(0, 0, 1)] * 25),
    "skin radii": lambda obj: setattr(obj.modifiers.new("Skin", "SKIN"), "show_viewport", False),
    "(?i)freestyle": mark_freestyle,
    "loose edges": add_loose_edge,
    "vertex weights": lambda obj: twin(obj).vertex_groups.new().add([3], 1, "REPLACE"),
}
TIES = {
    "'Tie' on 'Sail'": lambda obj: bind(obj, "SURFACE_DEFORM", "surfacedeform_bind", target=triangle()),
    "'Tie' on 'Source'": lambda obj: bind(triangle(), "SURFACE_DEFORM", "surfacedeform_bind", target=twin(obj)),
    "'Tie' on 'Sail.001'": lambda obj: bind(twin(obj), "MESH_DEFORM", "meshdeform_bind", object=cage(), precision=2),
    "binding of 'Tie'": lambda obj: bind(obj, "CORRECTIVE_SMOOTH", "correctivesmooth_bind", rest_source="BIND"),
    "bake of 'Cloth'": bake_cloth,
}


@pytest.mark.parametrize("work", WORK)
def test_work_outlasts_a_refit_and_stops_other_faces_until_a_rebuild(api, work):
    obj = api.create_surface(NET, resolution=4, name="Sail")
    WORK[work](obj)
    api.update_curve(obj, phi="sine")
    before = census(), evaluated(obj)
    with pytest.raises(module("scene.common.status").NeedsRebuild, match=work):
        api.update_curve(obj, resolution=3)
    assert census() == before[0] and np.array_equal(evaluated(obj), before[1])
    api.update_curve(obj, resolution=3, force=True)
    assert len(evaluated(obj)) == 16
    api.update_curve(obj, resolution=5)


@pytest.mark.parametrize("tie", TIES)
def test_what_counts_on_the_vertices_stops_other_faces_and_rebuild_is_not_offered(api, tie):
    obj = api.create_surface(NET, resolution=4, name="Sail")
    TIES[tie](obj)
    api.update_curve(obj, phi="sine")
    before = evaluated(obj)
    obj.sigma_bezier_resolution_u = 3
    status = api.curve_status(obj)
    assert tie in status.error and not status.needs_rebuild
    assert np.array_equal(evaluated(obj), before)


def test_a_multires_sculpt_keeps_its_shape_and_the_panel_offers_rebuild(api):
    obj = api.create_surface(NET, resolution=4)
    multires(obj)
    model = mesh_object(evaluated(obj) + np.outer(np.arange(81) == 40, [0, 0, 1]))
    select(model, obj)
    bpy.ops.object.multires_reshape(modifier="Detail")
    sculpted = evaluated(obj)
    assert sculpted == pytest.approx(evaluated(model), abs=1e-4)
    obj.sigma_bezier_resolution_u = 6
    assert "sigma_bezier.rebuild" in panel("curve")
    api.update_curve(obj, phi="sine")
    assert evaluated(obj) == pytest.approx(sculpted, abs=1e-5)
    ops.rebuild()
    obj.sigma_bezier_resolution_u = 6
    assert len(obj.data.vertices) == 35


def test_looking_at_a_surface_is_no_work(api):
    select(obj := api.create_surface(NET, resolution=4))
    for mode in ("SCULPT", "WEIGHT_PAINT", "EDIT"):
        bpy.ops.object.mode_set(mode=mode)
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.select_all(action="SELECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.data.attributes.new(".sculpt_mask", "FLOAT", "POINT")
    obj.modifiers.new("Unbound", "SURFACE_DEFORM")
    api.update_curve(obj, resolution=3)
    assert len(evaluated(obj)) == 16
