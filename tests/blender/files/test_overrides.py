"""σ on a library override, as in a rig that a shot links."""

from pathlib import Path

import bpy
import oracle
import pytest
from oracle import NET, WAVE
from support import assert_curve, evaluated, key_sigma, link, panel, reopen, select

MAKERS = {
    "curve": lambda api: api.create_curve(WAVE, name="Animated"),
    "modifier": lambda api: api.to_modifier(api.create_curve(WAVE, name="Animated"), samples=999),
    "surface": lambda api: api.create_surface(NET, name="Animated"),
    "format 1": lambda api: bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parents[1] / "format_1.blend")),
}


def linked(tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "rig.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "rig.blend"), link=True) as (_, wanted):
        wanted.objects = ["Animated"]
    select(link(wanted.objects[0]))
    return wanted.objects[0]


def override():
    return next(obj for obj in bpy.data.objects if obj.override_library)


def assert_sigma(sigma):
    if override().type == "MESH":
        assert evaluated(override()) == pytest.approx(oracle.patch(NET, sigma=sigma), abs=1e-5)
    else:
        assert_curve(override(), WAVE, sigma=sigma)


@pytest.mark.parametrize("maker", MAKERS)
def test_sigma_is_changed_and_keyed_and_stays_after_a_reload(api, tmp_path, maker):
    MAKERS[maker](api)
    if maker == "format 1":
        bpy.data.objects["Animated"].animation_data_clear()
        bpy.data.objects.remove(bpy.data.objects["Linked"])
    linked(tmp_path)
    bpy.ops.object.make_override_library()
    api.update_curve(override(), sigma=0.4)
    assert_sigma(0.4)
    with pytest.raises(ValueError, match="read-only but for σ"):
        api.update_curve(override(), sigma=0.1, phi="sine")
    reopen(tmp_path / "shot.blend")
    assert_sigma(0.4)
    key_sigma(override(), (1, 0.9), (5, 0.2))
    reopen(tmp_path / "shot.blend")
    bpy.context.scene.frame_set(5)
    assert_sigma(0.2)


def test_an_override_without_its_data_says_why_sigma_does_nothing(api, tmp_path):
    MAKERS["curve"](api)
    select(obj := linked(tmp_path).override_create(remap_local_usages=True))
    with pytest.raises(ValueError, match="with its data"):
        api.update_curve(obj, sigma=0.4)
    assert "driven by" in panel("curve")
