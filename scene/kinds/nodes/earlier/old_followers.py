"""Followers that version 1.1 stored. They keep their group unless it may take a copy for a vertex, or is slow."""

from typing import cast

import bpy
import numpy as np
from bpy.types import Curve, Mesh, NodesModifier, NodeTree, Object

from ....blender import versions
from ....common import record
from ..follow import follow_group, following, tags
from ..follow.follow_group import MARK, SOURCES
from ..hosts import DEFORMING

# The Follow group of version 1.1: its format, its inputs, and its numbers of nodes and links unless it was edited.
_OLD_VERSION = 2
_OLD_INPUTS = (*SOURCES, "Cable", "Reach", "Sag")
_OLD_SIZE = (169, 228)


def _is_as_released(tree: NodeTree) -> bool:
    if tree.get(MARK) != _OLD_VERSION or record.locked(tree):
        return False
    has_inputs = all(name in tree.interface.items_tree for name in _OLD_INPUTS)
    return has_inputs and (len(tree.nodes), len(tree.links)) == _OLD_SIZE


def _old_modifier(host: Object) -> NodesModifier | None:
    modifier = following.find(host)
    is_writable = isinstance(host.data, Curve) and not record.locked(host, host.data)
    return modifier if modifier and is_writable and modifier.node_group.get(MARK) == _OLD_VERSION else None


def _sources(modifier: NodesModifier) -> list[Object]:
    return [source for slot in SOURCES if (source := following.source_in(modifier, slot))]


def _may_have_copies(source: Object) -> bool:
    found = tags.of(cast(Mesh, source.data))
    has_repeats = len(np.unique(found[found > 0])) < np.count_nonzero(found)
    return has_repeats or any(modifier.type not in DEFORMING for modifier in source.modifiers)


def upgrade(host: Object) -> None:
    """Give a follower this version's group, unless the user has edited its own."""
    modifier = _old_modifier(host)
    if not (modifier and _is_as_released(modifier.node_group)):
        return
    # The old inputs come first in the new group too, so their keyframes and drivers still find them.
    values = {name: versions.get_input(modifier, name) for name in _OLD_INPUTS}
    # It stays in the file, in case a value in it was changed by hand.
    modifier.node_group.use_fake_user = True
    modifier.node_group = follow_group.ensure_group()
    for name, value in values.items():
        if value is not None:
            versions.set_input(modifier, name, value)
    following.lighten(cast(Curve, host.data))
    for mesh in {cast(Mesh, source.data) for source in _sources(modifier)}:
        if not (mesh.is_editmode or record.locked(mesh)):
            tags.adopt(mesh)


def upgrade_where_needed() -> None:
    """Call it only as a file loads: a group that is made between two undo steps could be freed while it is in use."""
    needy = []
    for host in bpy.data.objects:
        if modifier := _old_modifier(host):
            # Version 1.1 did not mark the locks on the transform as ours.
            host[MARK] = True
            if following.is_long(cast(Curve, host.data)) or any(map(_may_have_copies, _sources(modifier))):
                needy.append(host)
    # Only now, since an upgrade takes the tags from the copies.
    for host in needy:
        upgrade(host)
