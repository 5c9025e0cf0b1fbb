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

    @cached_property
    def _followers(self) -> dict[ID, str]:
        found: dict[ID, str] = {}
        for other in bpy.data.objects:
            uses = [getattr(other.data, name, None) for name in ("bevel_object", "taper_object", "follow_curve")]
            uses += [one.object for one in other.modifiers if isinstance(one, bpy.types.CurveModifier)]
            uses += [getattr(one, "curve", None) for one in other.modifiers]
            bones = other.pose.bones if other.pose else ()
            for constraint in (*other.constraints, *(one for bone in bones for one in bone.constraints)):
                if constraint.type in ("FOLLOW_PATH", "CLAMP_TO", "SPLINE_IK"):
                    uses.append(getattr(constraint, "target", None))
            if other.parent and getattr(other.parent.data, "use_path", False):
                uses.append(other.parent)
            found |= dict.fromkeys(filter(None, uses), other.name)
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
