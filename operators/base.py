"""What all operators share."""

from collections.abc import Callable
from typing import Any

import bpy

from .. import api
from ..scene import cage, native


def active_curve(context: Any) -> Any:
    """The σ-curve that the user is working on, or None."""
    obj = cage.edited_curve(context.active_object)
    return obj if api.is_sigma_curve(obj) else None


class Operator(bpy.types.Operator):
    """One undo step. `run` returns the report; a `ValueError` from it is reported, and cancels."""

    bl_options = {"REGISTER", "UNDO"}
    run: Callable[[Any], str]

    @classmethod
    def hint(cls, context: Any) -> str:
        """What the user must do before this can run, or ""."""
        return "" if context.mode == "OBJECT" else "Switch to Object Mode"

    @classmethod
    def poll(cls, context: Any) -> bool:
        if hint := cls.hint(context):
            cls.poll_message_set(hint)
        return not hint

    def execute(self, context: Any) -> Any:
        try:
            self.report({"INFO"}, self.run(context))
        except ValueError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class CurveOperator(Operator):
    """Works on the active σ-curve, in Object Mode."""

    native_only = True

    @classmethod
    def hint(cls, context: Any) -> str:
        obj = active_curve(context)
        if not obj or (cls.native_only and not native.is_native(obj)):
            return f"Select a {'native ' * cls.native_only}σ-curve"
        return super().hint(context)
