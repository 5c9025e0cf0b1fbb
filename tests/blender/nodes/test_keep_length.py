"""Following cables that keep their length."""

from pathlib import Path

import bmesh
import bpy
import numpy as np
import pytest
from support import edit, evaluated, mesh_object, module, ops, panel, press
from tubes import box, centres, key_input

STYLES = {"hang": {"hang": True}, "normals": {}, "sag": {"sag": True}}


def lengths(obj, strands=1):
    return np.linalg.norm(np.diff(evaluated(obj).reshape(strands, -1, 3), axis=1), axis=2).sum(axis=1)


def plug(x, facing):
    """A square that faces -Y or up, or a loose vertex."""
    if facing == "none":
        obj = mesh_object([(0, 0, 0)])
    else:
        obj = mesh_object(0.1 * np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]), faces=[range(4)])
        obj.rotation_euler.x = np.pi / 2 * (facing == "front")
    obj.location.x = x
    return obj, list(range(len(obj.data.vertices)))


@pytest.mark.parametrize(
    ("style", "facing", "sigma", "slope"),
    [
        ("hang", "none", 1, 0),
        ("hang", "front", 1, 0),
        ("hang", "up", 0.5, 0.7),
        ("hang", "front", 1, np.pi / 2),
        ("normals", "front", 1, 0),
        ("sag", "none", 0.7, 0.5),
    ],
)
def test_the_length_stays_until_it_is_taut_with_no_jump(api, style, facing, sigma, slope):
    start, end = plug(0, facing), plug(3, facing)
    rubber, obj = (
        api.follow_cable(start, end, keep_length=keep, sigma=sigma, **STYLES[style]) for keep in (False, True)
    )
    (made,) = lengths(rubber)
    assert evaluated(obj) == pytest.approx(evaluated(rubber), abs=0.01)
    shapes = []
    for share in np.linspace(0.2, 1.2, 101):
        end[0].location = share * made * np.array([np.cos(slope), 0, np.sin(slope)])
        assert lengths(obj) == pytest.approx(max(share, 1) * made, rel=0.01)
        shapes.append(evaluated(obj))
    # A taut cable's sag falls with the root of its slack, so the last step before that is the largest.
    assert np.linalg.norm(np.diff(shapes, axis=0), axis=2).max() < 0.11 * made
    if not slope:
        assert shapes[0][:, 2].min() < -0.35 * made and np.ptp(shapes[-1][:, 1:], axis=0).max() < 1e-4


def test_each_cable_and_strand_has_its_own_and_a_winch_and_sigma_change_all(api):
    starts, ends = [plug(0, "front"), plug(-1, "front")], [plug(3, "front"), plug(5, "front")]
    rubber, obj = (api.follow_cable(starts, ends, hang=True, count=3, keep_length=keep) for keep in (False, True))
    made = lengths(obj, 6)
    assert len(set(made.round(2))) == 6
    assert made == pytest.approx(lengths(rubber, 6), rel=0.01)
    for end, _ in ends:
        end.location.x -= 1.5
    assert lengths(obj, 6) == pytest.approx(made, rel=0.01)
    length = module("scene.blender.versions").get_input(obj.modifiers[0], "Length")
    key_input(obj, obj.modifiers[0], "Length", (1, length), (9, 2 * length))
    bpy.context.scene.frame_set(9)
    assert lengths(obj, 6) == pytest.approx(2 * made, rel=0.01)
    api.update_curve(obj, sigma=0.0)
    assert lengths(obj, 6) == pytest.approx([1.5] * 3 + [4.5] * 3, abs=0.15)


@pytest.mark.parametrize("style", STYLES)
def test_a_wide_bundle_keeps_its_shape_in_any_pose_and_as_it_gains_strands(api, style):
    """Plugs that face the same way give the outer strands far longer spans than the inner ones."""
    block, other = box((0, 0, 0), (1, 1, 1)), plug(3, "front")
    starts, ends = [(block, [0]), plug(-1, "front")], [other, plug(5, "none")]
    rubber, obj = (api.follow_cable(starts, ends, count=2, spread=0.3, variety=0.8, **STYLES[style]) for _ in range(2))
    block.rotation_euler, block.scale.x, other[0].location = (0.4, 2, -1), -1, (2, 1, 1)
    api.set_keep_length(obj, True)
    assert evaluated(obj) == pytest.approx(evaluated(rubber), abs=0.02)
    for one in (rubber, obj):
        module("scene.blender.versions").set_input(one.modifiers[0], "Count", 5)
    made = lengths(rubber, 10)
    block.rotation_euler, other[0].location = (0, 0, 1), (1.5, 0.5, 0.5)
    api.set_keep_length(obj, True)
    assert lengths(obj, 10) == pytest.approx(made, rel=0.01)


def test_the_button_turns_it_on_and_the_panel_off(api):
    first, second = box((0, 0, 0), (1, 1, 1)), box((4, 0, 0), (5, 1, 1))
    edit(first, second)
    bpy.ops.mesh.select_mode(type="FACE")
    bpy.ops.mesh.select_all(action="DESELECT")
    for block in (first, second):
        mesh = bmesh.from_edit_mesh(block.data)
        next(face for face in mesh.faces if face.normal.y < -0.5).select = True
    press("cable", follow=True)
    obj = bpy.context.object

    def length():
        return np.linalg.norm(np.diff(centres(obj), axis=0), axis=1).sum()

    made = length()
    second.location.x -= 2.5
    assert length() == pytest.approx(made, rel=0.01) and "Length" in panel("curve")
    ops.keep_length()
    assert length() < made / 2


def test_a_cable_of_version_1_2_takes_it_and_a_curve_does_not(api):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parents[1] / "format_3.blend"))
    obj = bpy.data.objects["Bundle"]
    api.update_curve(obj, samples=64)
    before = lengths(obj, 3)
    api.set_keep_length(obj, True)
    source = module("scene.blender.versions").get_input(obj.modifiers[0], "Source 1")
    source.scale.x = 0.4
    assert lengths(obj, 3) == pytest.approx(before, rel=0.01)
    with pytest.raises(ValueError, match="not a cable"):
        api.set_keep_length(bpy.data.objects["Follower"], True)
