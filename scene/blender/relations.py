"""Which objects depend on which. Blender knows that in one direction only."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import bpy
from bpy.types import ID, CurveModifier, Object


def _paths_of(obj: Object) -> Iterator[ID | None]:
    """The objects whose splines this one takes for a path or a profile."""
    for name in ("bevel_object", "taper_object", "follow_curve"):
        yield getattr(obj.data, name, None)
    for modifier in obj.modifiers:
        yield modifier.object if isinstance(modifier, CurveModifier) else getattr(modifier, "curve", None)
    bones = obj.pose.bones if obj.pose else ()
    for owner in (obj, *bones):
        for constraint in owner.constraints:
            if constraint.type in ("FOLLOW_PATH", "CLAMP_TO", "SPLINE_IK"):
                yield getattr(constraint, "target", None)
    if obj.parent and getattr(obj.parent.data, "use_path", False):
        yield obj.parent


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

    @cached_property
    def _followers(self) -> dict[ID, str]:
        found: dict[ID, str] = {}
        for obj in bpy.data.objects:
            for path in filter(None, _paths_of(obj)):
                found[path] = obj.name
        return found

    def follower(self, obj: Object) -> str:
        """The name of an object that takes this one's splines for a path or a profile, or ""."""
        return self._followers.get(obj, "")

    def children(self, parent: Object) -> list[Object]:
        return self._children.get(parent, [])

    def vertex_children(self, parent: Object) -> list[Object]:
        return [obj for obj in self.children(parent) if obj.parent_type in ("VERTEX", "VERTEX_3")]

    def users(self, data: ID) -> list[Object]:
        """The objects that use this data, apart from linked ones."""
        return [obj for obj in self._users[data] if obj.data == data]
