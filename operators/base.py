"""What all operators share."""

from collections.abc import Callable
from typing import ClassVar, Literal

import bpy
from bpy.types import Context

from ..scene import kinds
from ..scene.blender.viewport import is_rendering
from ..scene.common.interface import Kind
from ..scene.editing import point_editing

Result = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]
WAIT_FOR_RENDER = "Wait for the render to finish"


def active_kind(context: Context) -> Kind | None:
    """The σ-object that the user is working on, or None."""
    return kinds.find(point_editing.edited(context.active_object))


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


class Operator(bpy.types.Operator):
    """One undo step. `run` returns the report; a `ValueError` from it is reported, and cancels."""

    bl_options = {"REGISTER", "UNDO"}
    run: Callable[[Context], str]

    @classmethod
    def hint(cls, context: Context) -> str:
        """What the user must do before this can run, or ""."""
        return "" if context.mode == "OBJECT" else "Switch to Object Mode"

    @classmethod
    def poll(cls, context: Context) -> bool:
        if hint := cls.hint(context):
            cls.poll_message_set(hint)
        return not hint

    def execute(self, context: Context) -> Result:
        if self.options.is_repeat:
            # The redo panel has just undone the last result, and what it reloaded has no world matrix yet.
            context.view_layer.update()
        try:
            self.report({"INFO"}, self.run(context))
        except ValueError as error:
            if forgotten := self._forget_options():
                self.report({"WARNING"}, f"Went back to the default {', '.join(forgotten)}. {error}")
                return self.execute(context)
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}

    def _forget_options(self) -> list[str]:
        """Reset what Blender remembers from the last press, and name it. A refusal has no redo panel to do that in."""
        given, names = self.properties, []
        for option in () if self.options.is_repeat else given.bl_rna.properties:
            name = option.identifier
            if given.is_property_set(name, ghost=False) and not given.is_property_set(name, ghost=True):
                before = str(getattr(given, name))
                given.property_unset(name)
                if str(getattr(given, name)) != before:
                    names.append(option.name)
        return names


class RefitOperator(Operator):
    """Rewrites geometry that a render may be reading."""

    @classmethod
    def hint(cls, context: Context) -> str:
        return WAIT_FOR_RENDER if is_rendering() else super().hint(context)


class CurveOperator(RefitOperator):
    """Works in Object Mode on the active σ-object, if that is of the wanted kind."""

    wanted: ClassVar[type[Kind]] = Kind

    @classmethod
    def hint(cls, context: Context) -> str:
        return super().hint(context) if isinstance(active_kind(context), cls.wanted) else f"Select a {cls.wanted.noun}"
