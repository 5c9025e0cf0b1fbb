"""Making σ-surfaces."""

from collections.abc import Iterable

import bpy
import numpy as np
from bpy.types import Collection, Object
from numpy.typing import ArrayLike

from ..core.fitting.polygons import closed_flags
from ..core.surfaces.loft import order_sections
from ..core.surfaces.net import Net
from ..core.surfaces.settings import resolution_arguments
from ..scene.kinds.surfaces.surface import Loft, Patch
from ..scene.selection import source_curves
from .options import Flags


def create_surface(
    net: ArrayLike,
    *,
    sigma: float = 1.0,
    phi: str = "cubic",
    basis: str = "bernstein",
    resolution: int | tuple[int, int] = (24, 24),
    flip: bool = False,
    name: str = "Sigma Surface",
    center: bool = False,
    collection: Collection | None = None,
) -> Object:
    """A new quad mesh: the tensor product of σ-curves. Arguments that are not listed here are `create_curve`'s.

    Args:
        net: The control points, with shape (rows, columns, 3). u runs over the rows.
        sigma: From the bilinear patch of the corners (0) to the full surface (1).
        resolution: The faces along u and along v.
        flip: Turn the faces the other way. They face along ∂S/∂u × ∂S/∂v.
    """
    options = {"phi": phi, "basis": basis, "flip": flip, **resolution_arguments(resolution)}
    return Patch.create(Net.of(net), sigma, name, center, collection, **options).obj


def create_loft(
    sections: Iterable[ArrayLike | Object],
    *,
    cyclic: Flags = False,
    sigma: float = 1.0,
    phi: str = "cubic",
    basis: str = "bernstein",
    steps: int = 8,
    twist: int = 0,
    closed: bool = False,
    sort: bool = True,
    flip: bool = False,
    name: str = "Sigma Loft",
    center: bool = False,
    collection: Collection | None = None,
) -> Object:
    """A new quad mesh through sections. Arguments that are not listed here are `create_curve`'s.

    Args:
        sections: Lists of points, of any lengths and directions, or curve objects. A single point makes a tip.
        cyclic: Whether the lists of points are rings.
        sigma: From ruled (0) to fair (1).
        steps: The faces between two sections.
        twist: Turn each ring this many points further than the one before.
        closed: Join the last section to the first.
        sort: Put the sections in order along a short path. Without it, they stay as they are given.
        flip: Turn the faces the other way. Those of rings face outward.
    """
    if not isinstance(sections, Iterable):
        raise ValueError("The sections must be a list of point lists or curve objects")
    sections = list(sections)
    lists: list[ArrayLike] = []
    flags: list[bool] = []
    rings = closed_flags(cyclic, len(sections))
    if len(rings) != len(sections):
        raise ValueError(f"cyclic needs one value for each of the {len(sections)} sections")
    for section, is_ring in zip(sections, rings.tolist(), strict=True):
        if isinstance(section, Object):
            bpy.context.view_layer.update()
        lines, own = source_curves.world_lines(section) if isinstance(section, Object) else ([section], [is_ring])
        lists, flags = [*lists, *lines], flags + own
    if len(lists) < 2:
        raise ValueError(f"A loft needs at least 2 sections, not {len(lists)}")
    net = Net.of(lists, flags)
    parts, is_ring = net.split(), net.rings()
    order = order_sections(parts, is_ring, closed) if sort else np.arange(len(parts))
    options = {"phi": phi, "basis": basis, "steps": steps, "twist": twist, "closed": closed, "flip": flip}
    return Loft.create(Net.of([parts[i] for i in order], is_ring), sigma, name, center, collection, **options).obj
