"""Our keys follow the user's keymap. `tests/window` presses them."""

import bpy
import pytest
from support import module


def use(preset):
    bpy.utils.keyconfig_set(bpy.utils.preset_find(preset, "keyconfig"))
    bpy.context.window_manager.keyconfigs.update()


def keys_of(operator):
    module("panels.keymaps").follow_user()
    items = (item for keymap in bpy.context.window_manager.keyconfigs.addon.keymaps for item in keymap.keymap_items)
    return {(item.type, item.ctrl, item.oskey) for item in items if item.idname == f"sigma_bezier.{operator}"}


@pytest.fixture(autouse=True)
def default_keymap():
    use("Blender")
    yield
    use("Blender")


def test_edit_mode_has_the_keys_of_the_keymap():
    assert keys_of("toggle_editing") == {("TAB", False, False)}
    use("Industry_Compatible")
    assert keys_of("toggle_editing") == {(key, False, False) for key in ("ONE", "TWO", "THREE")}
    assert not keys_of("join")


def test_join_takes_the_command_key_where_blender_does():
    items = bpy.context.window_manager.keyconfigs.user.keymaps["Object Mode"].keymap_items
    item = items.new("object.join", "J", "PRESS", oskey=True)
    assert keys_of("join") == {("J", True, False), ("J", False, True)}
    items.remove(item)
    assert keys_of("join") == {("J", True, False)}


@pytest.mark.parametrize("operator", ["from_selection", "join"])
def test_a_key_that_a_script_has_bound_stays(operator):
    items = bpy.context.window_manager.keyconfigs.addon.keymaps.new(name="Object Mode").keymap_items
    own = items.new(f"sigma_bezier.{operator}", "F7", "PRESS").id
    assert ("F7", False, False) in keys_of(operator)
    module("panels.keymaps").unregister()
    assert [item.id for item in items if item.idname.startswith("sigma_bezier.")] == [own]
    module("panels.keymaps").register()
    items.remove(items.from_id(own))
