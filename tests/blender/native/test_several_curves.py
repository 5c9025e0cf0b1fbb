"""Tab and the handle work on all selected σ-curves."""

import bpy
import numpy as np
import pytest
from oracle import ARCH, NET, WAVE
from support import assert_curve, link, mesh_object, ops, select

UP = np.array([0, 0, 2])


@pytest.mark.parametrize("leave", [lambda: ops.toggle_editing(), lambda: bpy.ops.object.editmode_toggle()])
def test_tab_edits_all_selected_curves(api, leave):
    first, second, apart = api.create_curve(WAVE, sigma=0.5), api.create_curve(ARCH), api.create_curve(ARCH)
    twin, edited = link(first.copy()), api.create_curve(WAVE)
    edited.shape_key_add()
    select(mesh_object(ARCH), api.create_surface(NET), edited, twin, second, first)
    count = len(bpy.data.objects)
    ops.toggle_editing()
    assert {cage.parent for cage in bpy.context.objects_in_mode} == {first, second}
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.transform.translate(value=UP.tolist())
    ops.scale_radius(value=3)
    bpy.context.object.data.sigma_bezier_tilt = 1
    assert_curve(second, ARCH + UP)
    leave()
    assert (bpy.context.object, set(bpy.context.selected_objects)) == (first, {first, second})
    assert len(bpy.data.objects) == count
    for obj, points, sigma in ((first, WAVE + UP, 0.5), (twin, WAVE + UP, 0.5), (apart, ARCH, 1)):
        assert_curve(obj, points, sigma=sigma)
    for obj in (first, second):
        assert np.allclose([api.point_values(obj, name)[0] for name in ("radius", "tilt")], [[3], [1]])


def test_sliding_moves_all_selected_by_the_same_amount(api):
    curves = [api.create_curve(WAVE, sigma=sigma) for sigma in (0.1, 0.9, 0.6)]
    select(link(curves[1].copy()), *curves)
    ops.slide(sigma=0.5)
    assert [obj["sigma"] for obj in curves] == [0.1, 0.9, 0.5]
    ops.slide(sigma=0.25, all_selected=True)
    for obj, sigma in zip(curves, (0, 0.65, 0.25), strict=True):
        assert_curve(obj, WAVE, sigma=sigma)
