"""Everything that differs between the supported versions of Blender. The stubs know one, hence each `Any`."""

from typing import Any

import bpy
from bpy.types import Node, NodesModifier, NodeSocket

_INPUTS_ARE_PROPERTIES = "properties" in bpy.types.NodesModifier.bl_rna.properties


def own_fcurves(animation: Any) -> list[Any]:
    """The F-curve collections of the action that animates the owner of this data: channel bags from 4.4 on."""
    if not (animation and animation.action):
        return []
    if not hasattr(animation, "action_slot"):
        return [animation.action.fcurves]
    strips = [strip for layer in animation.action.layers for strip in layer.strips]
    return [bag.fcurves for strip in strips for bag in strip.channelbags if bag.slot == animation.action_slot]


def input_property(modifier: Any, name: str) -> tuple[Any, str]:
    """The data and the property path of a node modifier's input, as `layout.prop` and `driver_add` take them."""
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if _INPUTS_ARE_PROPERTIES:
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def input_path(modifier: NodesModifier, name: str) -> str:
    """The path from the object to a node modifier's input, as its F-curves have it."""
    data, path = input_property(modifier, name)
    return data.path_from_id(path) if _INPUTS_ARE_PROPERTIES else data.path_from_id() + path


def _menu_items(modifier: Any, identifier: str) -> dict[str, int]:
    return {item[1]: item[-1] for item in modifier.id_properties_ui(identifier).as_dict().get("items", ())}


def get_input(modifier: NodesModifier, name: str) -> Any:
    """The value of an input. A menu gives the name of its item."""
    data, path = input_property(modifier, name)
    if _INPUTS_ARE_PROPERTIES:
        return data.value
    value = modifier[path[2:-2]]
    items = _menu_items(modifier, path[2:-2]) if isinstance(value, int) else {}
    return next((item for item, number in items.items() if number == value), value)


def set_input(modifier: NodesModifier, name: str, value: object) -> None:
    """The counterpart of `get_input`."""
    data, path = input_property(modifier, name)
    if _INPUTS_ARE_PROPERTIES:
        data.value = value
    else:
        modifier[path[2:-2]] = _menu_items(modifier, path[2:-2])[value] if isinstance(value, str) else value
    modifier.id_data.update_tag()


def set_input_attribute(modifier: NodesModifier, name: str, attribute: str) -> None:
    """Make a field input read a named attribute."""
    data, path = input_property(modifier, name)
    if _INPUTS_ARE_PROPERTIES:
        data.type, data.attribute_name = "ATTRIBUTE", attribute
    else:
        modifier[f"{path[2:-2]}_use_attribute"], modifier[f"{path[2:-2]}_attribute_name"] = True, attribute
    modifier.id_data.update_tag()


def scale_socket(curve_to_mesh: Node) -> NodeSocket | None:
    """The socket that must be given the radius, or None where Curve to Mesh reads the radius by itself."""
    return curve_to_mesh.inputs.get("Scale")


def point_shader() -> str:
    """The name of the built-in shader whose points take a size."""
    return "POINT_UNIFORM_COLOR" if bpy.app.version >= (4, 5) else "UNIFORM_COLOR"
