"""Which objects depend on which. Blender knows that in one direction only."""

from collections import defaultdict
from functools import cached_property

import bpy
from bpy.types import ID, Object


class Relations:
    """Searches the file at most once. One job shares one, so that it stays linear in the number of objects."""

    @cached_property
    def _users(self) -> dict[ID, list[Object]]:
        found: dict[ID, list[Object]] = defaultdict(list)
        for obj in bpy.data.objects:
            if not obj.library:
                found[obj.data].append(obj)
        return found

    @cached_property
    def _children(self) -> dict[Object, list[Object]]:
        found = defaultdict(list)
        for obj in bpy.data.objects:
            if obj.parent:
                found[obj.parent].append(obj)
        return found

    def vertex_children(self, parent: Object) -> list[Object]:
        return [obj for obj in self._children.get(parent, ()) if obj.parent_type in ("VERTEX", "VERTEX_3")]

    def users(self, data: ID) -> list[Object]:
        """The objects that use this data, apart from linked ones."""
        return [obj for obj in self._users[data] if obj.data == data]
