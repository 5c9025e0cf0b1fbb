"""What else in the file refers to objects that are about to go, or to lose their σ."""

from collections.abc import Iterator

import bpy
from bpy.types import ID, Collection, DriverTarget, Object, Scene

# These only show an object, or have it selected.
_VIEWERS = (bpy.types.Screen, bpy.types.WorkSpace, bpy.types.WindowManager)


def driver_targets(block: ID) -> Iterator[DriverTarget]:
    """Those of a data-block's drivers, with its own node tree's."""
    for owner in (block, getattr(block, "node_tree", None)):
        animation = getattr(owner, "animation_data", None)
        for fcurve in animation.drivers if animation else ():
            for variable in fcurve.driver.variables:
                yield from variable.targets


def users_of(blocks: list[ID]) -> dict[ID, set[ID]]:
    return bpy.data.user_map(subset=blocks)  # type: ignore[call-arg]


def _label(block: ID) -> str:
    noun = "node group" if block.id_type == "NODETREE" else block.id_type.lower()
    return f"the {noun} {block.name!r}"


def _users_apart_from_children(objects: list[Object], leaving: set[ID]) -> dict[ID, set[ID]]:
    """Blender does not say how one data-block uses another. So for each child we ask about a copy with no parent."""
    chosen = set(objects)
    children = [obj for obj in bpy.data.objects if obj.parent in chosen and obj not in leaving]
    copies: dict[ID, ID] = {}
    try:
        for child in children:
            copy = child.copy()
            copies[copy], copy.parent = child, None
        users = users_of([*objects])
        return {obj: {copies.get(one, one) for one in found.difference(children)} for obj, found in users.items()}
    finally:
        bpy.data.batch_remove(list(copies))


def _instancers(obj: Object, heir: Object, users: dict[ID, set[ID]]) -> Iterator[ID]:
    """What uses, as a whole, a collection that holds `obj` and not `heir`."""
    waiting: list[ID] = list(obj.users_collection)
    while waiting:
        block = waiting.pop()
        if isinstance(block, Collection):
            if heir.name not in block.all_objects:
                waiting += users.get(block, ())
        elif not isinstance(block, (Scene, *_VIEWERS)):
            yield block


def missing_after_merge(objects: list[Object], heir: Object) -> dict[Object, str]:
    """For those of the objects that would be missed if `heir` took their geometry and children: by what."""
    keys = {getattr(obj.data, "shape_keys", None) for obj in objects}
    leaving: set[ID] = {*objects, *(obj.data for obj in objects), *filter(None, keys)}
    users, found = _users_apart_from_children(objects, leaving), {}
    collection_users = users_of([*bpy.data.collections])
    for obj in objects:
        missers: list[ID] = [scene for scene in obj.users_scene if scene not in heir.users_scene]
        missers += _instancers(obj, heir, collection_users)
        for user in users[obj] - leaving:
            if isinstance(user, Scene):
                missers += [user for target in driver_targets(user) if target.id == obj]
            elif not isinstance(user, (Collection, *_VIEWERS)):
                missers.append(user)
        if missers:
            found[obj] = min(map(_label, missers))
    return found


def outside_readers(objects: list[Object], sigma_path: str) -> tuple[set[Object], dict[Object, str]]:
    """The objects whose σ a driver reads, besides their own; and for those whose shape keys one reads, whose it is."""
    keys = {key: obj for obj in objects if (key := getattr(obj.data, "shape_keys", None))}
    sigma_is_read, keys_are_read = set(), {}
    for block, users in users_of([*objects, *keys]).items():
        for user in users.difference(keys):
            paths = [target.data_path for target in driver_targets(user) if target.id == block]
            if paths and block in keys:
                keys_are_read[keys[block]] = _label(user)
            elif sigma_path in paths and isinstance(block, Object):
                sigma_is_read.add(block)
    return sigma_is_read, keys_are_read
