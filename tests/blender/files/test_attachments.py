"""What depends on a curve's fitted points and on its frame."""

import bpy
import numpy as np
import pytest
from oracle import ARCH, WAVE
from support import assert_curve, evaluated, link, panel, select, set_property


def hook(obj, point):
    modifier = obj.modifiers.new("Hook", "HOOK")
    modifier.object = link(None, "Handle")
    modifier.vertex_indices_set([3 * point, 3 * point + 1, 3 * point + 2])
    modifier.object.location.z = 5


def child_of(obj, point):
    child = link(None, "Child")
    child.parent, child.parent_type, child.parent_vertices[0] = obj, "VERTEX", point
    return child


def test_a_hook_and_a_child_stay_on_their_ends(api):
    obj = api.create_curve([ARCH + 9, ARCH])
    hook(obj, 3)
    child = child_of(obj, 2)
    for change in ({"phi": "sine"}, {"phi": "sine(3)"}, {"mode": "THROUGH"}):
        api.update_curve(obj, **change)
        assert evaluated(obj)[-1] == pytest.approx([4, 0, 5])
        assert child.matrix_world.translation[:] == pytest.approx(ARCH[0])
    api.reverse_curve(obj)
    found = evaluated(obj)
    assert found[-1] == pytest.approx(ARCH[0])
    assert abs(found - [4, 0, 5]).max(axis=1).min() < 1e-5
    assert child.matrix_world.translation[:] == pytest.approx(ARCH[0])


@pytest.mark.parametrize(("attach", "named"), [(hook, "hook 'Hook'"), (child_of, "vertex parent of 'Child'")])
def test_an_inner_point_that_is_held_stops_the_refit(api, attach, named):
    obj = api.create_curve(WAVE, sigma=0.5)
    attach(obj, 2)
    before = evaluated(obj)
    with pytest.raises(ValueError, match=named):
        api.update_curve(obj, phi="sine(3)")
    set_property(obj, "phi", "sine(3)")
    assert named in api.curve_status(obj).error
    assert evaluated(obj).tolist() == before.tolist()


@pytest.mark.parametrize("phi", ["cubic", "sine"])
@pytest.mark.parametrize("normal", [(0, 0, 1), (0.2, 0.3, 1)])
def test_a_ribbon_and_a_follower_do_not_roll_at_sigma_zero(api, phi, normal):
    obj = api.create_cable((0, 0, 0), (3, 2, 0), normals=[normal, normal], phi=phi)
    obj.data.extrude = 0.1
    follower = link(None)
    path = follower.constraints.new("FOLLOW_PATH")
    path.target, path.use_fixed_location, path.use_curve_follow, path.offset_factor = obj, True, True, 0.5
    found = []
    for sigma in (0.001, 0):
        api.update_curve(obj, sigma=sigma)
        ribbon = evaluated(obj)
        found.append((ribbon[len(ribbon) // 3 : -len(ribbon) // 3], np.array(follower.matrix_world)))
    assert found[1][0] == pytest.approx(found[0][0], abs=0.01)
    assert found[1][1] == pytest.approx(found[0][1], abs=0.05)


SWITCHES = {
    "pinned": lambda obj, keys: setattr(obj, "show_only_shape_key", True),
    "key is muted": lambda obj, keys: setattr(keys.key_blocks[1], "mute", True),
    "driver of a shape key": lambda obj, keys: setattr(keys.animation_data.drivers[0], "mute", True),
    "Relative": lambda obj, keys: setattr(keys, "use_relative", False),
    "narrowed": lambda obj, keys: setattr(keys.key_blocks[1], "slider_max", 0.5),
}


@pytest.mark.parametrize("cause", SWITCHES)
def test_the_panel_says_why_sigma_does_nothing(api, cause):
    obj = api.create_curve(WAVE)
    select(obj)
    assert cause not in panel("curve")
    SWITCHES[cause](obj, obj.data.shape_keys)
    api.update_curve(obj, phi="sine(3)")
    assert cause in panel("curve")


def test_the_panel_of_a_large_curve_tells_a_bad_phi_from_a_hand_edit(api, rng):
    obj = api.create_curve(rng.normal(size=(600, 4, 3)))
    select(obj)
    set_property(obj, "phi", "banana")
    assert "Unknown φ" in panel("curve")
    obj.data.splines[0].bezier_points[0].co.x += 1
    set_property(obj, "phi", "sine")
    assert "rebuild" in panel("curve")
    bpy.ops.sigma_bezier.rebuild()
    api.update_curve(obj, points=ARCH)
    assert_curve(obj, ARCH, phi="sine")
