"""Modifiers whose group is from an earlier release. They keep it for as long as it can do what is asked of them."""

from typing import cast

from bpy.types import GeometryNodeTree, NodesModifier, NodeTree, NodeTreeInterfaceSocket, Object

from .....core.splines.modes import MODES
from ....blender import versions
from ....common import properties, record
from ....common.record import KEY
from ..curve import group
from ..inputs import OPTION_INPUTS, Inputs

_BEZIER, _SPLINE = MODES["BEZIER"].label, MODES["SPLINE"].label


def spare_inputs(obj: Object) -> Inputs:
    """Options of other modes, which an old group has no inputs for. They are kept for when it is left."""
    return dict(obj[KEY].get("spare_inputs", {}))


def suffices(old: NodeTree, inputs: Inputs) -> bool:
    mode = inputs.get("Mode", _BEZIER)
    return mode == _BEZIER or (mode == _SPLINE and group.has_input(old, "Spline"))


def translated(old: NodeTree, inputs: Inputs) -> Inputs:
    """The inputs as an old group that suffices takes them."""
    own = {name: value for name, value in inputs.items() if name not in ("Spline", *OPTION_INPUTS.values())}
    if "Mode" in inputs and group.has_input(old, "Spline"):
        own["Spline"] = inputs["Mode"] == _SPLINE
    return own


def make_way(modifier: NodesModifier, inputs: Inputs) -> Inputs:
    """Leave the old group if these inputs need that. Returns what to set on the group that the modifier then has."""
    if not suffices(modifier.node_group, inputs):
        return leave(modifier) | inputs
    obj = cast(Object, modifier.id_data)
    if options := {name: inputs[name] for name in ("Corner Radius", "Corner Profile") if name in inputs}:
        obj[KEY]["spare_inputs"] = spare_inputs(obj) | options
    return translated(modifier.node_group, inputs)


def _sockets(tree: NodeTree) -> set[tuple[str, str]]:
    """The name and identifier of each input and output."""
    sockets = [item for item in tree.interface.items_tree if isinstance(item, NodeTreeInterfaceSocket)]
    return {(socket.name, socket.identifier) for socket in sockets}


def check_can_leave(old: NodeTree) -> None:
    if own := sorted(name for name, _ in _sockets(old) if name not in ("Geometry", "Loose Vertices", *group.INPUTS)):
        raise ValueError(
            f"This needs a newer node group than {old.name!r}, and that would lose its {own[0]!r}, "
            "which was added or renamed by hand"
        )


def _successor(old: NodeTree) -> NodeTree:
    """A group of this version whose inputs have the identifiers that they have in `old`, which stays as it is.

    A modifier that changes over then keeps its values, and no keyframe or driver needs a new path.
    """
    for tree in group.usable_groups():
        if _sockets(old) <= _sockets(tree):
            return tree
    tree = cast(GeometryNodeTree, old.copy())
    tree.animation_data_clear()
    tree.nodes.clear()
    return group.build(tree)


def leave(modifier: NodesModifier) -> Inputs:
    """Give the modifier a group of this version. Returns what to set there, for it to go on as before."""
    obj = cast(Object, modifier.id_data)
    inputs = {"Overlay": True, **spare_inputs(obj)}
    modifier.node_group = _successor(modifier.node_group)
    is_keyed = properties.has_animation(obj, (versions.input_path(modifier, "Spline"),))
    if versions.get_input(modifier, "Spline") and not is_keyed:
        inputs |= {"Mode": _SPLINE, "Spline": False}
    obj[KEY].pop("spare_inputs", None)
    obj[KEY]["version"] = record.VERSION
    return inputs
