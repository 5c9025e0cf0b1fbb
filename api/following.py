"""Curves that stay on the vertices of moving meshes. They have the modifier form, so no Python runs as they move."""

from collections.abc import Sequence
from typing import Literal

import bpy
from bpy.types import Collection, Object

from ..core.checks import as_choice, as_sigma
from ..core.fitting.polygons import Polygons
from ..scene.common.placing import checked_place
from ..scene.kinds.nodes import following, modifier
from ..scene.kinds.nodes.following import Vertex
from .options import Flags


def follow_vertices(
    chains: Sequence[Sequence[Vertex]],
    *,
    cyclic: Flags = False,
    mode: Literal["BEZIER", "SPLINE"] = "BEZIER",
    sigma: float = 1.0,
    phi: str = "cubic",
    samples: int = 64,
    thickness: float = 0.0,
    name: str = "Sigma Curve",
    collection: Collection | None = None,
) -> Object:
    """A new curve whose control points are vertices, wherever those move. Each mesh gets an attribute that tags them.

    Args:
        chains: For each spline, its vertices in order, each as (mesh object, index). They may be on up to 4 objects.
        mode: BEZIER or SPLINE. The other arguments are those of `create_curve` and `add_modifier`.
    """
    is_spline = as_choice(mode, "mode for a curve that follows", ("BEZIER", "SPLINE")) == "SPLINE"
    sigma, inputs = as_sigma(sigma), modifier.checked_inputs(phi, samples, thickness)
    collection = checked_place(name, collection)
    bpy.context.view_layer.update()
    polygons = Polygons.of(following.places(chains), cyclic)
    obj, _ = following.create(chains, polygons.split(), polygons.cyclic.tolist(), name, collection)
    modifier.attach(obj, sigma, phi, inputs | {"Spline": is_spline})
    return obj
