"""Cables, still or following."""

from collections.abc import Sequence
from typing import Unpack

import bpy
from bpy.types import Collection, Object
from numpy.typing import ArrayLike

from ..core.checks import as_sigma
from ..core.connectors.cables import cable_points
from ..scene.blender import versions
from ..scene.common.placing import checked_place
from ..scene.kinds.nodes import following, modifier
from .curves import create_curve
from .options import CurveOptions


def create_cable(
    start: ArrayLike,
    end: ArrayLike,
    *,
    normals: ArrayLike | None = None,
    reach: float = 0.5,
    **options: Unpack[CurveOptions],
) -> Object:
    """A cable, with σ as its slack.

    Args:
        start: Its first point, in world space.
        end: Its last point.
        normals: The two directions in which it leaves them. Without them it sags.
        reach: How far it swings out, as a share of the distance between the ends.
        options: Those of `create_curve`. `center` is on by default.
    """
    defaults: CurveOptions = {"name": "Cable", "center": True}
    return create_curve(cable_points([start, end], normals, reach), **(defaults | options))


def follow_cable(
    start: tuple[Object, Sequence[int]],
    end: tuple[Object, Sequence[int]],
    *,
    sag: bool = False,
    reach: float = 0.5,
    sigma: float = 1.0,
    phi: str = "cubic",
    samples: int = 64,
    thickness: float = 0.0,
    name: str = "Cable",
    collection: Collection | None = None,
) -> Object:
    """A new cable that stays plugged in at both ends. Each mesh gets an attribute that tags the vertices.

    Args:
        start: A mesh object, and the index of one vertex or those of a face's corners in order, in a list.
        end: Likewise.
        sag: Hang down, and do not leave along the normals. The other arguments are those of `create_cable`.
    """
    sigma, inputs = as_sigma(sigma), modifier.checked_inputs(phi, samples, thickness)
    collection = checked_place(name, collection)
    bpy.context.view_layer.update()
    try:
        chains = [[(obj, index) for index in indices] for obj, indices in (start, end)]
    except (TypeError, ValueError):
        raise ValueError("Give each end as a pair of a mesh object and a list of vertex indices") from None
    if any(len(chain) in (0, 2) for chain in chains):
        raise ValueError("An end of a cable is one vertex, or the corners of a face")
    lists = following.places(chains)
    cable_points([points.mean(axis=0) for points in lists], None, reach)
    obj, follow = following.create(chains, lists, [len(chain) > 2 for chain in chains], name, collection)
    for key, value in {"Cable": True, "Reach": float(reach), "Sag": bool(sag)}.items():
        versions.set_input(follow, key, value)
    modifier.attach(obj, sigma, phi, inputs)
    return obj
