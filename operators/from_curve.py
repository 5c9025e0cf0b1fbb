"""The operator that makes curves and text live."""

import warnings
from collections.abc import Callable
from typing import cast

from bpy.props import BoolProperty
from bpy.types import Context, Object

from ..api.from_curve import read_source
from ..api.options import CurveOptions
from ..scene.blender.viewport import select_only
from ..scene.selection import source_curves
from .base import counted
from .create import FromSelected
from .options import thickness_property
from .simplifying import SimplifyOptions

_NO_SOURCE = "Select a curve or a text"


def _is_source(obj: Object | None) -> bool:
    return obj is not None and obj.type in ("CURVE", "FONT")


class SIGMA_BEZIER_OT_from_curve(SimplifyOptions, FromSelected):
    """Make a σ-curve from each selected curve or text"""

    bl_idname = "sigma_bezier.from_curve"
    bl_label = "Sigma Curve from Curve"

    keep_shape: BoolProperty(
        name="Keep Shape",
        description="Be exactly the source at σ = 1. When off, the source's points become the control points",
    )
    all_selected: BoolProperty(name="All Selected", description="Take every selected object, not just the active one")
    thickness: thickness_property("Radius of a tube around the curve; at 0 it takes the source's bevel")

    @classmethod
    def hint(cls, context: Context) -> str:
        has_source = _is_source(context.active_object) or any(map(_is_source, context.selected_objects))
        return super().hint(context) or ("" if has_source else _NO_SOURCE)

    def _sources(self, context: Context) -> list[Object]:
        """The active one comes last. An imported drawing has no active object."""
        active = context.active_object
        selected = list(filter(_is_source, context.selected_objects))
        if _is_source(active) and not (self.all_selected and selected):
            return [active]
        return sorted(selected, key=lambda obj: obj == active)

    def _keeps_shape(self, source: Object) -> bool:
        return source.type == "FONT" or (self.keep_shape and source_curves.has_pieces(source))

    def _read(self, source: Object, notes: list[str]) -> Callable[[], Object]:
        """Give the function that makes the curve. What Simplify has to say goes into `notes`."""
        keep_shape = self._keeps_shape(source)
        if keep_shape:
            options = self.settings()
        else:
            polygons = source_curves.control_polygons(source)
            options = self.curve_options(polygons.counts.tolist(), polygons.cyclic.tolist())
            options |= self.simplify_options(notes)
        # A script that asks for no thickness gets none, as it always has.
        if not self.thickness and (keep_shape or not self.properties.is_property_set("thickness")):
            del options["thickness"]
        create = read_source(source, keep_shape, cast(CurveOptions, options))

        def create_simplified() -> Object:
            obj = create()
            self.simplify_made(obj, notes)
            return obj

        return create_simplified if keep_shape else create

    def run(self, context: Context) -> str:
        sources = self._sources(context)
        return self._make_each(sources) if len(sources) > 1 else super().run(context)

    def make(self, context: Context) -> tuple[Object, str]:
        if hint := self.hint(context):
            raise ValueError(hint)
        (source,) = self._sources(context)
        how = f"of {source.name!r}"
        if self.keep_shape and not self._keeps_shape(source):
            how += ". It has no Bézier pieces to keep, so its points were used"
        self.keep_shape = self._keeps_shape(source)
        notes: list[str] = []
        obj = self._read(source, notes)()
        return obj, ". ".join([how, *notes])

    def _make_each(self, sources: list[Object]) -> str:
        """Drawings often hold an empty path or a dot. Such an object is left out, and does not stop the others."""
        plans, made, refusals = [], [], []
        for source in sources:
            try:
                plans.append((source, self._read(source, [])))
            except ValueError as refusal:
                refusals.append((source, refusal))
        for source, create in plans:
            try:
                with warnings.catch_warnings(action="ignore", category=UserWarning):
                    made.append(create())
            except ValueError as refusal:
                refusals.append((source, refusal))
        if not made:
            raise refusals[0][1]
        select_only(made[-1], made)
        report = f"Made {counted(len(made), 'σ-curve')}"
        if refusals:
            source, cause = refusals[0]
            report += f". Left out {counted(len(refusals), 'object')}, first {source.name!r}: {cause}"
        return report

    def draw(self, context: Context) -> None:
        if self.keep_shape:
            self.draw_system(self.layout)
            self.layout.prop(self, "thickness")
        else:
            self.draw_curve(self.layout)
        self.draw_simplify(self.layout, choose_mode=self.keep_shape)
        self.layout.prop(self, "keep_shape")
        self.layout.prop(self, "all_selected")
