"""Importing a table."""

from typing import Any

from bpy.props import EnumProperty, StringProperty

from .. import api
from ..core.tables.numbers import DECIMALS
from ..scene import record
from .create import Creator
from .options import CurveOptions, enum_items


class SIGMA_BEZIER_OT_import_points(CurveOptions, Creator):
    """Make a curve through the points in a text table of two or three columns"""

    bl_idname = "sigma_bezier.import_points"
    bl_label = "Import Points"

    filepath: StringProperty(name="File Path", description="The table to read", subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.csv;*.tsv;*.txt;*.dat;*.xyz", options={"HIDDEN"})
    decimal: EnumProperty(name="Decimal Mark", description="How numbers are written", items=enum_items(DECIMALS))

    @classmethod
    def hint(cls, context: Any) -> str:
        return ""

    def invoke(self, context: Any, event: Any) -> Any:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def make(self, context: Any) -> tuple[Any, str]:
        mode = "THROUGH" if self.mode == "AUTO" else self.mode
        obj: Any = api.import_points(
            self.filepath, decimal=self.decimal, mode=mode, cyclic=self.cyclic, **self.settings()
        )
        return obj, "as a monotone graph" if obj.data[record.KEY]["graph"] and mode == "THROUGH" else ""

    def draw(self, context: Any) -> None:
        self.draw_curve(self.layout, choose_mode=False)
        self.layout.prop(self, "decimal")
