"""Importing a table or a GPX file, from the file browser or by a drop on the viewport."""

import os
import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import cast

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Object, OperatorFileListElement

from ..api.options import CurveOptions, ModeName
from ..api.tables import create_from_table, is_gpx, read_table
from ..core.tables.numbers import DECIMALS
from ..core.tables.table import Table, put_on_one_map
from ..scene.blender.viewport import select_only
from ..scene.kinds.native.curve import NativeCurve
from .base import Result
from .create import Creator
from .options import enum_items
from .simplifying import SimplifyOptions

_EXTENSIONS = (".csv", ".tsv", ".txt", ".dat", ".xyz", ".gpx")
_READING = ("columns", "delimiter", "decimal", "split_blocks", "project")


def _for_one_file(make: Callable[..., object], name: str, description: str, **more: object) -> object:
    """A property that is not remembered: what suits one file would misread the next."""
    return make(name=name, description=description, options={"SKIP_SAVE"}, **more)


class SIGMA_BEZIER_OT_import_points(SimplifyOptions, Creator):
    """Make a curve through the points in a text table, or along the tracks in a GPX file"""

    bl_idname = "sigma_bezier.import_points"
    bl_label = "Import Points"

    # Plain strings: from 4.5 on, a path property warns of `//` unless it has an option that earlier versions refuse.
    filepath: StringProperty(name="File Path", description="The table to read")
    directory: StringProperty(description="The folder of `files`", options={"HIDDEN", "SKIP_SAVE"})
    files: CollectionProperty(
        type=OperatorFileListElement, description="Several tables, each for a curve", options={"HIDDEN", "SKIP_SAVE"}
    )
    filter_glob: StringProperty(default=";".join(f"*{ending}" for ending in _EXTENSIONS), options={"HIDDEN"})
    refusal: StringProperty(description="Why the last try failed", options={"HIDDEN", "SKIP_SAVE"})
    columns: _for_one_file(
        StringProperty,
        "Columns",
        "Those of X, Y and perhaps Z, as names or numbers from 1, such as 3, 2, 4. If empty, the header picks them",
    )
    delimiter: _for_one_file(
        StringProperty,
        "Delimiter",
        "What parts the cells: one character, or Tab, Semicolon, Bar, Comma or Space. If empty, the rows tell",
    )
    decimal: _for_one_file(EnumProperty, "Decimal Mark", "How numbers are written", items=enum_items(DECIMALS))
    split_blocks: _for_one_file(BoolProperty, "Split Blocks", "Start a new spline after each empty line")
    project: _for_one_file(
        BoolProperty, "Degrees to Metres", "Turn latitude and longitude into metres from the middle of the track"
    )
    one_map: BoolProperty(
        description="Give several tables in degrees one centre, as GPX files always get",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def hint(cls, context: Context) -> str:
        return ""

    def invoke(self, context: Context, event: Event) -> Result:
        # A drop has no button that could set these.
        for name in ("project", "one_map", "use_path"):
            if not self.properties.is_property_set(name):
                setattr(self, name, True)
        if self.refusal:
            title = "Cannot import " + (bpy.path.basename(self.filepath) if len(self.files) < 2 else "these tables")
            return context.window_manager.invoke_props_dialog(self, width=460, title=title, confirm_text="Try Again")
        # A drop sets the path. One that is only remembered tells the file browser where to open.
        if self.properties.is_property_set("filepath") or self.files:
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Context) -> Result:
        self.properties.property_unset("refusal")
        # A script gets the error, and a redo keeps its panel.
        if bpy.app.background or not (self.options.is_invoke and context.window) or self.options.is_repeat:
            return super().execute(context)
        try:
            self.report({"INFO"}, self.run(context))
        except ValueError as error:
            # A cancelled operator has no redo panel, so a new one takes over the options and shows them.
            kept = {
                name: getattr(self, name)
                for name in ("filepath", "mode", "cyclic", "simplify", *_READING, *self.settings())
            }
            kept |= {"directory": self.directory, "files": [{"name": file.name} for file in self.files]}
            bpy.ops.sigma_bezier.import_points("INVOKE_DEFAULT", True, refusal=str(error), **kept)  # type: ignore[attr-defined]
            return {"CANCELLED"}
        return {"FINISHED"}

    def _paths(self) -> list[Path]:
        names = [os.path.join(self.directory, file.name) for file in self.files] or [self.filepath]
        return [Path(bpy.path.abspath(name)) for name in names]

    def run(self, context: Context) -> str:
        if len(paths := self._paths()) < 2:
            return super().run(context)
        tables, made = [], []
        try:
            for path in paths:
                tables.append(self._read(path))
            if self.one_map or any(map(is_gpx, paths)):
                put_on_one_map(tables)
            for path, table in zip(paths, tables, strict=True):
                with warnings.catch_warnings(action="ignore", category=UserWarning):
                    obj, how = self._create(table, path)
                made.append(obj)
                self.report({"INFO"}, f"Made {obj.name!r} {how}")
        except ValueError as error:
            bpy.data.batch_remove([*made, *(one.data for one in made)])
            raise ValueError(f"{path.name}: {error}") from None
        select_only(made[0], made[1:])
        return f"Imported {len(made)} tables. The Info editor says how each was read"

    def make(self, context: Context) -> tuple[Object, str]:
        (path,) = self._paths()
        return self._create(self._read(path), path)

    def _read(self, path: Path) -> Table:
        return read_table(path, **{name: getattr(self, name) for name in _READING})

    def _create(self, table: Table, path: Path) -> tuple[Object, str]:
        mode: ModeName = "THROUGH" if self.mode == "AUTO" else self.mode
        notes: list[str] = []
        options = {"mode": mode, "cyclic": self.cyclic, **self.settings()} | self.simplify_options(notes)
        options.pop("report", None)
        obj = create_from_table(table, path, notes.append, cast(CurveOptions, options))
        is_graph = NativeCurve(obj).stored["graph"] and mode == "THROUGH"
        how = "as a monotone graph" if is_graph else "of the GPX file" if is_gpx(path) else "of the table"
        return obj, ". ".join([how, *notes])

    def draw(self, context: Context) -> None:
        layout = self.layout
        if self.refusal:
            message = layout.box().column(align=True)
            for number, line in enumerate(textwrap.wrap(self.refusal, 68)):
                message.label(text=line, icon="BLANK1" if number else "ERROR", translate=False)
        layout.use_property_split = True
        if not all(map(is_gpx, self._paths())):
            layout.prop(self, "columns", placeholder="Automatic")
            layout.prop(self, "delimiter", placeholder="Automatic")
            layout.prop(self, "decimal")
            layout.prop(self, "split_blocks")
        layout.prop(self, "project")
        layout.separator()
        self.draw_curve(layout, choose_mode=False)
        self.draw_simplify(layout, choose_mode=True)


class SIGMA_BEZIER_FH_table(bpy.types.FileHandler):
    """Where another importer takes the same ending, Blender offers both in a menu."""

    bl_idname = "SIGMA_BEZIER_FH_table"
    bl_label = "Points as Sigma Curve"
    bl_import_operator = SIGMA_BEZIER_OT_import_points.bl_idname
    bl_file_extensions = ";".join(_EXTENSIONS)

    @classmethod
    def poll_drop(cls, context: Context) -> bool:
        # Text and node editors have their own use for these files.
        return bool(context.area and context.area.type == "VIEW_3D")
