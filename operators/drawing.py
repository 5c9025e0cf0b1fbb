"""The Draw tool: it follows the pointer, and shows the curve as it grows."""

from math import ceil

import bpy
import numpy as np
from bpy.app.handlers import persistent
from bpy.props import BoolProperty
from bpy.types import Context, Event, Object, SpaceView3D
from mathutils import Vector

from ..core.checks import Array
from ..core.splines.modes import MODES
from ..core.splines.simplifying.strokes import Stroke, lifted
from ..scene.blender.viewport import redraw
from ..scene.drawing import previews
from ..scene.drawing.picking import Spot, View
from .base import RefitOperator, Result
from .drawn import Crossings, Drawn, Fitted, store
from .options import rounded

# In pixels: a press that moves further is a drag, a drag is sampled this often, and a click is on a point this near.
_DRAG, _SPACING, _NEAR = 8, 3, 12
_THICKER = {"LEFT_BRACKET": 0.8, "RIGHT_BRACKET": 1.25}
# Events that only ever move the view, and the operators that do so from whichever key the user has for them.
_MOVING_EVENTS = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEROTATE", "MOUSESMARTZOOM", "NDOF_MOTION", "TIMER")
_MOVING_OPERATORS = ("view3d.rotate", "view3d.move", "view3d.zoom", "view3d.dolly", "view3d.view_")


class SIGMA_BEZIER_OT_draw(Drawn, RefitOperator):
    """Draw a σ-curve on surfaces or in the air. Click to place points, or drag a stroke"""

    bl_idname = "sigma_bezier.draw"
    bl_label = "Draw Sigma Curve"

    wait_for_input: BoolProperty(
        name="Wait for Input",
        description="When off, the press that starts the tool places the first point",
        default=True,
        options={"HIDDEN", "SKIP_SAVE"},
    )
    find_crossings: BoolProperty(
        name="Find Crossings",
        description="Note the surface between two clicks, so that the curve can stay on it",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> Result:
        if self.samples or bpy.app.background:
            return self.execute(context)
        self.suit_units()
        self._is_over = False
        self._strokes: list[Stroke] = []
        self._crossings: Crossings = {}
        self._fitted: Fitted = {}
        # The samples of the press that is going on, with their pressures, and the pixel of the last.
        self._held: list[tuple[Spot, float]] = []
        self._pixel = Vector((0, 0))
        self._pixel_size = 0.0
        self._hover: Stroke | None = None
        self._preview: Object | None = None
        context.window_manager.modal_handler_add(self)
        context.window.cursor_modal_set("CROSSHAIR")
        if not self.wait_for_input:
            self._point(context, event)
        self._show(context)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Result:
        if self._is_over:
            return {"CANCELLED", "PASS_THROUGH"}
        try:
            result = self._handle(context, event)
        except BaseException:
            self.cancel(context)
            raise
        if result & {"FINISHED", "CANCELLED"}:
            self.cancel(context)
        if "FINISHED" not in result:
            return result
        store(self.samples.add, enumerate(self._strokes))
        store(self.crossings.add, self._crossings.items())
        return self.execute(context) if len(self.samples) > 1 else {"CANCELLED"}

    def cancel(self, context: Context) -> None:
        """Take away all that shows while drawing."""
        self._drop_preview()
        context.workspace.status_text_set(None)
        context.window.cursor_modal_restore()
        redraw()

    def abandon(self, context: Context) -> None:
        """End from outside. Blender takes the operator away at its next event."""
        self._is_over, self._strokes, self._held, self._hover = True, [], [], None
        self.cancel(context)

    def _handle(self, context: Context, event: Event) -> Result:
        key = event.type if event.value == "PRESS" else ""
        # Nothing else passes, because an undo step would keep the preview.
        if not self._held and _moves_view(context, event):
            return {"PASS_THROUGH"}
        if context.mode != "OBJECT" or key in ("ESC", "RIGHTMOUSE"):
            return {"CANCELLED"}
        if key in ("RET", "NUMPAD_ENTER", "SPACE"):
            self._keep_held()
            return {"FINISHED"}
        if key == "BACK_SPACE" or (key == "Z" and (event.ctrl or event.oskey)):
            self._strokes, self._held = self._strokes if self._held else self._strokes[:-1], []
            self._crossings = {
                number: way for number, way in self._crossings.items() if number < len(self._strokes) - 1
            }
        elif key == "M":
            names = list(MODES)
            self.mode = names[(names.index(self.mode) + (-1 if event.shift else 1)) % len(names)]
        elif key in _THICKER:
            self.thickness = rounded((self.thickness or 0.001) * _THICKER[key])
        elif event.type in ("LEFTMOUSE", "MOUSEMOVE", "LEFT_CTRL", "RIGHT_CTRL") or (
            event.type == "INBETWEEN_MOUSEMOVE" and self._held
        ):
            self._point(context, event)
        else:
            return {"RUNNING_MODAL"}
        if self.cyclic:
            return {"FINISHED"}
        self._show(context)
        return {"RUNNING_MODAL"}

    def _point(self, context: Context, event: Event) -> None:
        """Follow the pointer and its button."""
        pixel, button = Vector((event.mouse_x, event.mouse_y)), event.value if event.type == "LEFTMOUSE" else ""
        self._hover = None
        view = View.under(context.window, pixel)
        if view and self._held:
            self._drag(view, pixel, event)
        elif view and button != "RELEASE":
            spot = view.spot(pixel, self._last(), event.ctrl, self._preview)
            self._pixel, self._pixel_size = pixel, view.pixel_size(spot.location)
            self._cross(view, spot.location, event.pressure if button == "PRESS" else None)
            if button == "PRESS":
                self._held = [(spot, event.pressure)]
            elif not (self._strokes and _is_near(view, self._strokes[-1].points[-1], pixel)):
                self._hover = self._stroke([(spot, self._strokes[-1].pressures[-1] if self._strokes else 1.0)])
        if button == "RELEASE" and self._held:
            self._release(view, pixel, event.ctrl)

    def _drag(self, view: View, pixel: Vector, event: Event) -> None:
        scale, distance = bpy.context.preferences.system.ui_scale, (pixel - self._pixel).length
        spot, pressure = self._held[-1]
        # A pen that is lifted reports no pressure.
        now = pressure if event.type == "LEFTMOUSE" else event.pressure
        if len(self._held) == 1 and distance < _DRAG * scale:
            self._held = [(spot, max(pressure, now))]
        elif distance >= (1 if event.type == "LEFTMOUSE" else _SPACING * scale):
            # A quick stroke skips over the surface's shape, so the pixels between count too.
            for share in np.linspace(0, 1, ceil(distance / (2 * _SPACING * scale)) + 1)[1:].tolist():
                spot = view.spot(self._pixel.lerp(pixel, share), self._last(), ignored=self._preview)
                self._held.append((spot, pressure + share * (now - pressure)))
            self._pixel = pixel

    def _release(self, view: View | None, pixel: Vector, snap: bool) -> None:
        is_click = len(self._held) == 1
        if view and snap and not is_click:
            self._held[-1] = view.spot(pixel, self._last(), snap, self._preview), self._held[-1][1]
        strokes = [*self._strokes, self._stroke(self._held)]
        first, drawn = strokes[0], np.concatenate([stroke.points for stroke in strokes])
        is_away = np.linalg.norm(drawn - drawn[0], axis=1) > _NEAR * first.pixel
        # The first point is both on the surface and on the tube above it.
        starts = first.points[0], lifted(first, self.thickness)[0, :3]
        has_left = is_away.sum() >= (2 if is_click else 4 * _NEAR / _SPACING)
        self.cyclic = bool(view and has_left and any(_is_near(view, start, pixel) for start in starts))
        is_repeat = view and self._strokes and _is_near(view, self._strokes[-1].points[-1], pixel, _SPACING)
        if is_click and (self.cyclic or is_repeat):
            self._held = []
        elif self.cyclic and (overlap := int(is_away[::-1].argmax())):
            # A stroke that runs on past its start would leave a hook.
            del self._held[-overlap:]
        self._keep_held()
        if view and self.cyclic:
            self._cross(view, Vector(first.points[0].tolist()), first.pressures[0])

    def _cross(self, view: View, stop: Vector, pressure: float | None) -> None:
        """Note the surface from the last point to `stop`, even without Stay on Surface: a redo may want it."""
        if not (self._strokes and self.find_crossings):
            return
        number, last = len(self._strokes) - 1, self._strokes[-1]
        spots = view.between(Vector(last.points[-1].tolist()), stop, self._preview)
        pressures = np.linspace(last.pressures[-1], pressure or last.pressures[-1], len(spots))
        self._crossings.pop(number, None)
        if spots:
            self._crossings[number] = self._stroke(list(zip(spots, pressures.tolist(), strict=True)))

    def _keep_held(self) -> None:
        if self._held:
            self._strokes.append(self._stroke(self._held))
        self._held = []

    def _stroke(self, held: list[tuple[Spot, float]]) -> Stroke:
        rows = np.array([(*spot.location[:], *spot.normal[:], pressure) for spot, pressure in held])
        return Stroke(rows[:, :3], rows[:, 3:6], rows[:, 6], self._pixel_size)

    def _last(self) -> Vector:
        """The place whose depth a point in the air gets."""
        if self._held:
            spot, pressure = self._held[-1]
            return spot.location + spot.normal * self.thickness * pressure
        if self._strokes:
            return Vector(lifted(self._strokes[-1], self.thickness)[-1, :3].tolist())
        return bpy.context.scene.cursor.location

    def marks(self) -> tuple[Array, Array]:
        """For the overlay: the points that were clicked or are about to be, and the line of the present drag."""
        strokes = [*self._strokes, *filter(None, [self._hover]), *([self._stroke(self._held)] if self._held else [])]
        lines = [lifted(stroke, self.thickness)[:, :3] for stroke in strokes]
        ends = np.array([line[[0, -1]] for line in lines]).reshape(-1, 3)
        return ends, lines[-1] if self._held else ends[:0]

    def _show(self, context: Context) -> None:
        redraw()
        if len(self._held) > 1:
            return
        context.workspace.status_text_set(
            "Click: Point  |  Drag: Stroke  |  Ctrl: Snap  |  Backspace: Take Back  |  Click First Point: Close  |  "
            f"Enter: Finish  |  Esc: Cancel  |  M: {MODES[self.mode].label}  |  [ ]: Thickness {self.thickness:.3g}"
        )
        coming = self._stroke(self._held) if self._held else self._hover
        strokes = [*self._strokes, *filter(None, [coming])]
        if sum(len(stroke.points) for stroke in strokes) < 2:
            self._drop_preview()
            return
        try:
            is_new, self._preview = (
                not self._preview,
                self.shaped(strokes, self._crossings, self._fitted, self._preview),
            )
        except ValueError:
            # Such as two points in one place. If it is still so at the end, the operator says why.
            self._drop_preview()
            return
        previews.mark(self._preview)
        for area in context.screen.areas if is_new else ():
            if isinstance(space := area.spaces.active, SpaceView3D) and space.local_view:
                context.view_layer.update()
                self._preview.local_view_set(space, True)

    def _drop_preview(self) -> None:
        if self._preview is not None:
            previews.sweep()
        self._preview = None


def _moves_view(context: Context, event: Event) -> bool:
    item = context.window_manager.keyconfigs.user.keymaps["3D View"].keymap_items.match_event(event)
    return event.type.startswith(_MOVING_EVENTS) or bool(item and item.idname.startswith(_MOVING_OPERATORS))


def _is_near(view: View, location: Array, pixel: Vector, pixels: float = _NEAR) -> bool:
    seen = view.pixel_of(Vector(location.tolist()))
    return bool(seen and (seen - pixel).length < pixels * bpy.context.preferences.system.ui_scale)


@persistent
def _abandon_all(*_: object) -> None:
    for window in bpy.context.window_manager.windows:
        for operator in window.modal_operators:
            if isinstance(operator, SIGMA_BEZIER_OT_draw):
                with bpy.context.temp_override(window=window):
                    operator.abandon(bpy.context)


def register() -> None:
    for handlers in (bpy.app.handlers.undo_pre, bpy.app.handlers.redo_pre):
        handlers.append(_abandon_all)


def unregister() -> None:
    _abandon_all()
    for handlers in (bpy.app.handlers.undo_pre, bpy.app.handlers.redo_pre):
        handlers.remove(_abandon_all)
