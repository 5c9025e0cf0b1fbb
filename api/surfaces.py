"""Making σ-surfaces."""

from collections.abc import Iterable

import bpy
from bpy.types import Collection, Object
from numpy.typing import ArrayLike

from ..core.splines.polygons import closed_flags
from ..core.surfaces.lofts.hollow import along_walls, hollow_sections
from ..core.surfaces.lofts.loft import order_sections
from ..core.surfaces.net import Net
from ..core.surfaces.surface_settings import resolution_arguments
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


def _net(sections: list[ArrayLike | Object], cyclic: Flags) -> Net:
    """Each list of points, and each spline of each curve object."""
    rings = closed_flags(cyclic, len(sections))
    if len(rings) != len(sections):
        raise ValueError(f"cyclic needs one value for each of the {len(sections)} sections")
    lists: list[ArrayLike] = []
    flags: list[bool] = []
    for section, is_ring in zip(sections, rings.tolist(), strict=True):
        if isinstance(section, Object):
            bpy.context.view_layer.update()
            lines, closed = source_curves.world_lines(section)
            lists += lines
            flags += closed
        else:
            lists.append(section)
            flags.append(is_ring)
    if len(lists) < 2:
        raise ValueError(f"A loft needs at least 2 sections, not {len(lists)}")
    return Net.of(lists, flags)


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
    no_overshoot: bool = False,
    caps: bool = False,
    match_corners: bool = True,
    hollow: bool | None = None,
    name: str = "Sigma Loft",
    center: bool = False,
    collection: Collection | None = None,
) -> Object:
    """A new mesh through sections. Arguments that are not listed here are `create_curve`'s.

    Args:
        sections: Lists of points, of any lengths and directions, or curve objects. A single point makes a tip.
        cyclic: Whether the lists of points are rings.
        sigma: From ruled (0) to fair (1).
        steps: The faces between two sections.
        twist: Turn each ring this many points further than the one before.
        closed: Join the last section to the first.
        sort: Put the sections in order along a short path. Without it, they stay as they are given.
        flip: Turn the faces the other way. Those of rings, or with caps, face outward.
        no_overshoot: Stay between the sections on either side, where the fair surface would swell or dip.
        caps: Close both ends with flat faces, and make each tip one vertex. A `closed` loft has no ends.
        match_corners: Join corners to corners, and shade them sharp.
        hollow: If every section has rings within a ring, make a wall of each. By default this is so for curve objects
            that hold several rings each, and for sorted sections with caps.
    """
    if not isinstance(sections, Iterable):
        raise ValueError("The sections must be a list of point lists or curve objects")
    sections = list(sections)
    net = _net(sections, cyclic)
    parts, is_ring = net.split(), net.rings()
    if hollow is None:
        are_objects = all(isinstance(section, Object) for section in sections)
        hollow = (are_objects and len(parts) >= 2 * len(sections)) or (caps and sort and not closed)
    groups = hollow_sections(parts) if hollow and is_ring else []
    groups = groups or [[number] for number in range(len(parts))]
    if sort:
        order = order_sections([parts[group[0]] for group in groups], is_ring, closed)
        groups = [groups[number] for number in order]
    ordered = Net.of([parts[number] for number in along_walls(parts, groups)], is_ring)
    options = {"phi": phi, "basis": basis, "steps": steps, "twist": twist, "closed": closed, "flip": flip}
    options |= {"no_overshoot": no_overshoot, "caps": caps, "match_corners": match_corners, "walls": len(groups[0])}
    return Loft.create(ordered, sigma, name, center, collection, **options).obj
