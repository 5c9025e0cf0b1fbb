"""The options that several operators offer, and how they are drawn."""

from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ..core.fitting.recipe import DEFAULT_TOLERANCE, MODES, Settings
from ..core.limits import MAX_BEZIER_POINTS, MAX_TOLERANCE, MIN_TOLERANCE
from .views import SpecView

_LABELS = {"BEZIER": "Bézier", "AUTO": "Automatic"}
_VIEWS = {kind: SpecView(kind, "", getattr, setattr) for kind in ("phi", "basis")}


def enum_items(descriptions: dict[str, str]) -> list[tuple[str, str, str]]:
    return [(name, _LABELS.get(name, name.title()), description) for name, description in descriptions.items()]


def sigma_property(name: str = "σ", description: str = "1 is the Bézier curve, 0 is its straight chord") -> Any:
    # Soft limits only: Blender would clamp a script's wrong value without a word.
    return FloatProperty(name=name, description=description, default=1.0, soft_min=0.0, soft_max=1.0, subtype="FACTOR")


def thickness_property() -> Any:
    description = "Radius of a tube around the curve; at 0 it does not render"
    return FloatProperty(name="Thickness", description=description, min=0.0, step=1, unit="LENGTH")


# How the operators and the panel present each setting: the kind of property, and its arguments.
SETTINGS: dict[str, tuple[Any, dict[str, Any]]] = {
    "mode": (
        EnumProperty,
        {"name": "Mode", "description": "How the points shape the curve", "items": enum_items(MODES)},
    ),
    "continuity": (
        IntProperty,
        {
            "name": "Continuity",
            "description": "1 for smooth tangents, 2 for smooth curvature too, which changes a cubic φ to quintic",
            **{"default": 1, "min": 1, "max": 2},
        },
    ),
    "no_overshoot": (
        BoolProperty,
        {"name": "No Overshoot", "description": "Keep every coordinate between its values at the neighbouring points"},
    ),
    "graph": (BoolProperty, {"name": "Graph", "description": "Draw Y and Z as monotone functions of X"}),
    "tolerance": (
        FloatProperty,
        {
            "name": "Tolerance",
            "description": "Largest error of the Bézier pieces, as a share of the control polygon's size",
            **{"default": DEFAULT_TOLERANCE, "min": MIN_TOLERANCE, "max": MAX_TOLERANCE, "precision": 6, "step": 0.01},
        },
    ),
}


def setting_property(name: str, **more: Any) -> Any:
    make, arguments = SETTINGS[name]
    return make(**{**arguments, **more})


def from_slider(value: Any) -> Any:
    """A float32 slider's value as it was typed, so that a limit stays within itself."""
    return float(f"{value:.6g}") if isinstance(value, float) else value


class PhiOptions:
    """σ and φ. Scripts pass `phi="sine(3)"`; the redo panel shows views of that text."""

    sigma: sigma_property()
    phi: StringProperty(name="φ", description="A name such as cubic or sine(3), or a formula in t", default="cubic")

    def draw_system(self, layout: Any) -> None:
        layout.use_property_split = True
        layout.prop(self, "sigma", slider=True)
        _VIEWS["phi"].draw(layout, self, "phi")


class SystemOptions(PhiOptions):
    """σ, φ and the basis."""

    basis: StringProperty(name="Basis", description="A name such as bernstein or yan(0.5)", default="bernstein")

    def draw_system(self, layout: Any) -> None:
        super().draw_system(layout)
        _VIEWS["basis"].draw(layout, self, "basis")


PhiOptions.__annotations__.update(_VIEWS["phi"].properties)
SystemOptions.__annotations__.update(_VIEWS["basis"].properties)


class CurveOptions(SystemOptions):
    """Everything that a new curve takes."""

    mode: setting_property(
        "mode", items=enum_items({"AUTO": "Bézier for an open chain, Spline for a loop or a very long chain", **MODES})
    )
    cyclic: BoolProperty(name="Closed", description="Join the last point of each spline to its first")
    continuity: setting_property("continuity")
    no_overshoot: setting_property("no_overshoot")
    tolerance: setting_property("tolerance")
    thickness: thickness_property()

    def curve_options(self, counts: list[int], closed: list[bool]) -> dict[str, Any]:
        """The arguments of `api.create_curve` for point lists of these sizes."""
        closed = [was or (self.cyclic and count > 2) for count, was in zip(counts, closed, strict=True)]
        mode = self.mode
        if mode == "AUTO":
            too_long = any(count > MAX_BEZIER_POINTS and not was for count, was in zip(counts, closed, strict=True))
            mode = "SPLINE" if too_long or all(closed) else "BEZIER"
        return {**self.settings(), "mode": mode, "cyclic": closed}

    def settings(self) -> dict[str, Any]:
        names = ("sigma", "basis", "continuity", "no_overshoot", "thickness")
        phi = None if self.phi == Settings.phi else self.phi
        return {**{name: getattr(self, name) for name in names}, "phi": phi, "tolerance": from_slider(self.tolerance)}

    def draw_curve(self, layout: Any, choose_mode: bool = True) -> None:
        self.draw_system(layout)
        names = ["mode"] if choose_mode else []
        names += ["continuity", "no_overshoot"] if self.mode == "THROUGH" or not choose_mode else []
        for name in (*names, "cyclic", "thickness", "tolerance"):
            layout.prop(self, name)
