"""Which of the selected places a cable joins."""

from typing import NamedTuple

import numpy as np

from ..checks import Array, Indices, Mask, check_count
from ..geometry.vectors import norm
from ..ordering.short_path import short_path

MAX_ENDS = 4000
PAIRINGS = {
    "AUTO": "By the clicks if each end was clicked, across if the ends are two groups, and otherwise neighbours",
    "CLICKS": "The first click with the second, the third with the fourth, and so on",
    "ACROSS": "From one group or object to the other, with no needless crossing",
    "CHAIN": "From each to the next, in the order of the clicks or along a short path",
}
# Two clusters are groups if they are this many times as far apart as any neighbours within them.
_CLEAR_GAP = 1.5
# Lengths count by a power just under 1. That settles ties in a row for nested cables, which hang without crossing.
_NESTING = 1 - 1e-7


class Pairs(NamedTuple):
    """The numbers of each cable's two ends, and what to say of their choice."""

    ends: Indices
    how: str


def pair_up(places: Array, pairing: str, are_clicked: bool, sides: Mask | None) -> Pairs:
    """Pair places (n, 3). If they `are_clicked`, they are in that order. `sides` tells two known groups apart."""
    check_count(len(places), MAX_ENDS, "ends for cables")
    order = np.arange(len(places))
    if len(places) == 2:
        return Pairs(order[None], "")
    if pairing == "CLICKS" and not are_clicked:
        raise ValueError("Blender knows the order only of vertices or faces that were clicked one by one, in one mesh")
    if pairing == "AUTO" and are_clicked and not _are_clicked_by_group(places, sides):
        pairing = "CLICKS"

    if pairing in ("AUTO", "ACROSS"):
        if sides is None:
            sides = _clusters(places)
        if sides is None and pairing == "ACROSS":
            sides = _halves(places)
        if sides is not None:
            return Pairs(_across(places, sides), "across")

    if not are_clicked:
        order = short_path(places)
    how = "in the order of the clicks" if are_clicked else "along a short path"
    links = np.column_stack([order[:-1], order[1:]])
    return Pairs(links, f"in a chain, {how}") if pairing == "CHAIN" else Pairs(links[::2], f"in pairs, {how}")


def _are_clicked_by_group(places: Array, sides: Mask | None) -> bool:
    """Whether all of one group was clicked before the other, which says nothing about pairs."""
    # Two clicks here and two there may well mean two short cables.
    if sides is None and len(places) > 4:
        sides = _clusters(places)
    return sides is not None and np.count_nonzero(np.diff(sides)) == 1


def _clusters(places: Array) -> Mask | None:
    """The two clusters of like size that a clear gap divides the places into, if there are such.

    A tree grows from the first place, always to the nearest one left. It fills one cluster before it takes the gap.
    """
    order, steps = [0], []
    distances = np.full(len(places), np.inf)
    is_left = np.ones(len(places), bool)
    for _ in range(len(places) - 1):
        is_left[order[-1]] = False
        distances = np.where(is_left, np.minimum(distances, norm(places - places[order[-1]])), np.inf)
        order.append(int(distances.argmin()))
        steps.append(distances[order[-1]])
    size = int(np.argmax(steps)) + 1
    next_longest, gap = np.sort(steps)[-2:]
    smaller = min(size, len(places) - size)
    if gap <= _CLEAR_GAP * next_longest or smaller < max(2, len(places) / 3):
        return None
    return np.isin(np.arange(len(places)), order[size:])


def _halves(places: Array) -> Mask:
    """The two halves along the direction in which the places spread most."""
    centered = places - places.mean(axis=0)
    widest = np.linalg.eigh(centered.T @ centered)[1][:, -1]
    ranks = np.argsort(np.argsort(centered @ widest))
    return ranks >= len(places) // 2


def _across(places: Array, sides: Mask) -> Indices:
    """Pairs from the side of the first place to the other, so that no exchange of two partners shortens them.

    Two cables that cross would be shortened by one. The larger side has places left over.
    """
    own, other = np.flatnonzero(sides == sides[0]), np.flatnonzero(sides != sides[0])
    fewer, more = sorted((own, other), key=len)
    partners = _first_partners(places[fewer], places[more])
    _exchange(places[fewer], places[more], partners)
    pairs = np.column_stack([fewer, more[partners[: len(fewer)]]])
    return pairs if fewer is own else pairs[:, ::-1]


def _first_partners(fewer: Array, more: Array) -> Indices:
    """An order for `more` that starts with the partners of `fewer`: the nearest, once one group lies on the other."""
    moved = fewer + (more.mean(axis=0) - fewer.mean(axis=0))
    taken = np.zeros(len(more))
    partners = []
    for place in moved:
        partners.append((norm(more - place) + taken).argmin())
        taken[partners[-1]] = np.inf
    return np.concatenate([partners, np.flatnonzero(taken == 0)]).astype(np.intp)


def _exchange(fewer: Array, more: Array, partners: Indices) -> None:
    """Exchange partners, in place, while that shortens the cables."""
    # The further rows, which cost nothing, stand for having no partner.
    costs = np.zeros((len(more), len(more)))
    for row, place in enumerate(fewer):
        costs[row] = norm(more - place) ** _NESTING
    now = costs[np.arange(len(more)), partners]
    # A gain must beat rounding, or two equal choices could be exchanged for ever.
    least_gain = 1e-13 * costs.max()
    has_gained = True
    while has_gained:
        has_gained = False
        for row in range(len(fewer)):
            gains = now[row] + now - costs[row, partners] - costs[:, partners[row]]
            best = gains.argmax()
            if gains[best] > least_gain:
                both = [row, best]
                partners[both] = partners[both[::-1]]
                now[both] = costs[both, partners[both]]
                has_gained = True
