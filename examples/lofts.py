"""A bottle, a square-to-round duct, a hull and a cranked wing. Each is one loft through a few sections."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api
from bpy.types import Object

# Height and radius.
BOTTLE = [(0, 0.55), (1.9, 0.55), (2.6, 0.2), (3.3, 0.2)]
# Place along the boat, half its width, and the heights of its keel and of its upper edge.
HULL = [(0, 0.62, 0.25, 0.8), (1.6, 0.85, 0, 0.75), (3.2, 0.62, 0.05, 0.88), (4, 0.26, 0.3, 1)]
# Place along the span, chord, and how far back and up the nose is.
WING = [(0, 1.3, 0, 0), (1.2, 1.3, 0.25, 0), (3.4, 0.5, 1.1, 0.6)]


def ring(z: float, radius: float, x: float = 0.0) -> np.ndarray:
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    return np.c_[x + radius * np.cos(angles), radius * np.sin(angles), np.full(48, z)]


def square(z: float, half: float) -> np.ndarray:
    return np.array([(half, half, z), (-half, half, z), (-half, -half, z), (half, -half, z)])


def station(x: float, half: float, keel: float, top: float) -> np.ndarray:
    across = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 25))
    depth = (1 - across**2) ** 0.5
    return np.c_[np.full(25, x), half * across, top - (top - keel) * depth]


def aerofoil(x: float, chord: float, back: float, up: float) -> np.ndarray:
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    along = (1 + np.cos(angles)) / 2
    height = 0.18 * np.sign(np.sin(angles)) * along**0.5 * (1 - along) + 0.12 * along * (1 - along)
    return np.c_[np.full(40, x), back + chord * along, up + chord * height]


def loft(name: str, sections: list, color: tuple, location: tuple, turn: float = 0, cyclic: bool = True) -> Object:
    """As the Loft button makes it, with Caps on."""
    obj = api.create_loft(sections, cyclic=cyclic, no_overshoot=True, caps=True, name=name)
    obj.location, obj.rotation_euler.z = location, turn
    obj.data.materials.append(studio.material(color, 0.25))
    return obj


def build() -> None:
    loft("Bottle", [ring(*one) for one in BOTTLE], (0.02, 0.3, 0.12), (-3.3, 1.2, 0))
    outer = [square(0, 0.9), square(0.5, 0.9), ring(1.7, 0.6, 0.25), ring(2.3, 0.6, 0.25)]
    inner = [square(0, 0.84), square(0.5, 0.84), ring(1.7, 0.54, 0.25), ring(2.3, 0.54, 0.25)]
    loft("Duct", outer + inner, (0.02, 0.25, 0.9), (-1.2, 1.6, 0), -0.5)
    bow = [(4.4, 0, 1.08)]
    hull = loft("Hull", [*(station(*one) for one in HULL), bow], (1, 0.3, 0.01), (3.9, 2.1, 0.02), -2.3, cyclic=False)
    hull.modifiers.new("Planks", "SOLIDIFY").thickness = 0.04
    loft("Wing", [aerofoil(*one) for one in WING], (0.65, 0.05, 0.45), (-3.4, -1.9, 0.06), -0.05)
    studio.box((0, 0, -0.1), (400, 400, 0.2), studio.material((0.3, 0.31, 0.34), 0.8))
    studio.camera((-1.2, -13, 6.5), (0, 0.5, 1.05), lens=55)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
