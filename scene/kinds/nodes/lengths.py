"""Measuring following cables, for Keep Length."""

from typing import cast

import numpy as np
from bpy.types import Curve, NodesModifier

from ....core.arrays import starts_of
from ....core.geometry.vectors import norm
from ...blender import versions
from .earlier import old_followers
from .follow import following
from .modifier import ModifierCurve

# At σ = 0 a cable is its chord, whatever its polygon. So a length is held at no less than this.
_LEAST_SIGMA = 0.05


def hold(kind: ModifierCurve) -> None:
    """Each cable gets the length of its slackest strand, as it is now."""
    obj = kind.obj
    old_followers.upgrade(obj)
    follow = cast(NodesModifier, following.find(obj))
    if "Keep Length" not in follow.node_group.interface.items_tree:
        raise ValueError(f"The Follow group of {obj.name!r} is from an earlier version and was edited, so it stays")
    shape, sigma = kind.local_shape(), max(kind.sigma, _LEAST_SIGMA)
    cables, strands = len(cast(Curve, obj.data).splines) // 2, versions.get_input(follow, "Count")
    if len(shape.counts) != cables * strands:
        raise ValueError(f"A cable of {obj.name!r} has lost a plug, so it has no length to keep")
    pieces, firsts = shape.pieces_at(sigma), starts_of(shape.counts)
    lengths = np.add.reduceat(norm(pieces[:, 3] - pieces[:, 0]), firsts).reshape(cables, strands)
    spans = norm(pieces[firsts + shape.counts - 1, 3] - pieces[firsts, 0]).reshape(cables, strands)
    if not lengths.all():
        raise ValueError(f"The two ends of a cable of {obj.name!r} are at the same position")
    following.hold_lengths(obj, lengths.max(axis=1), spans.mean(axis=1), float(sigma))
