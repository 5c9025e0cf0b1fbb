"""Columns of a loft that stay between their sections.

This is monotone cubic interpolation, along each section's own axes. The bend and the spin of a span are taken out
first and put back afterwards, so that what is limited is the change of shape: an elbow is as round as a straight pipe.

A *secant* is a column's rise over a span, divided by the span's length. A *slope* is its tangent at a section.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import dot, norm, ratio, unit
from ..checks import Array
from .motions import Motions, rms, section_axes, span_motions, turned

# A cubic is monotone if its slopes are at most this many times its secant.
_STEEPEST = 3
# A cubic strays from its chord by this share of a slope across it.
_STRAY = 4 / 27
# How far a round section may stray from the line of two centres, as a share of its radius.
_SLACK = 0.015
# The columns within this share of a section's width from one side are that side.
_SIDE = 0.02
# Slopes are lengthened as far as a quarter circle needs, and no further: past that they would make loops.
_SHORTEST = 0.5**0.5
# Points that leave a plane by less than this share of their extent lie in it, but for float32's rounding.
_FLAT = 1e-5


class _Sections(NamedTuple):
    """For each section and column, in the section's axes: its offset from the centre, and its two secants."""

    offsets: Array
    before: Array
    after: Array

    def part(self, numbers: slice | list[int]) -> "_Sections":
        return _Sections(*(values[numbers] for values in self))


def _limited(slopes: Array, before: Array, after: Array) -> Array:
    """The nearest slopes that keep both neighbouring cubics monotone."""
    low, high = np.maximum(before, after).clip(max=0), np.minimum(before, after).clip(min=0)
    return slopes.clip(_STEEPEST * low, _STEEPEST * high)


def _with_kept_widths(slopes: Array, sections: _Sections) -> Array:
    """The slopes of whole sections shifted and stretched, so that both sides and the width between them are monotone.

    That keeps a swept wing's chord, and a round section stays an ellipse where single columns would be flattened.
    """
    offsets = sections.offsets[..., 1:]
    lowest = offsets.min(axis=1, keepdims=True)
    across = ratio(offsets - lowest, offsets.max(axis=1, keepdims=True) - lowest)
    weights = np.array([_SIDE - across, across - (1 - _SIDE)]).clip(0)
    weights = ratio(weights, weights.sum(axis=2, keepdims=True))

    def at_sides(values: Array) -> Array:
        return (weights * values[..., -2:]).sum(axis=2, keepdims=True)

    places, given, before, after = map(at_sides, (across, slopes, sections.before, sections.after))
    low, high = _limited(given, before, after)
    widening = _limited(high - low, before[1] - before[0], after[1] - after[0])
    # The sides give up width toward the slope between them that is nearest to zero, which both can take.
    common = np.clip(0, np.minimum(low, high), np.maximum(low, high))
    wanted = common + ratio(widening, high - low) * (np.array([low, high]) - common)
    low_change, high_change = wanted - given
    change = low_change + ratio(across - places[0], places[1] - places[0]) * (high_change - low_change)
    # A tip has no width, and nor has a straight strip across itself.
    widths = np.ptp(offsets, axis=1, keepdims=True)
    has_width = widths > _SIDE**2 * widths.max(axis=2, keepdims=True)
    return np.concatenate([slopes[..., :1], slopes[..., 1:] + has_width * change], axis=2)


def _with_little_stray(slopes: Array, sections: _Sections, lengths: Array, clarity: Array) -> Array:
    """Round sections have no axes to be monotone along, so their centres keep near the lines to their neighbours'."""
    drift = slopes[..., 1:].mean(axis=1)
    strays = []
    for secants, length in zip((sections.before, sections.after), lengths, strict=True):
        line = unit(secants[..., 1:].mean(axis=1))
        strays.append(_STRAY * length * norm(drift - dot(drift, line)[:, None] * line))
    stray = np.maximum(*strays) * (1 - clarity) ** 2
    allowed = _SLACK * rms(sections.offsets)
    share = np.where(stray > allowed, ratio(allowed, stray), 1.0)[:, None, None]
    return np.concatenate([slopes[..., :1], share * slopes[..., 1:]], axis=2)


def _kept(slopes: Array, sections: _Sections) -> Array:
    return _limited(_with_kept_widths(slopes, sections), sections.before, sections.after)


def _round_slopes(sections: _Sections, early: Array, late: Array) -> Array:
    """Those of the circle through three sections, with the lengths `early` and `late` of the spans between."""
    slopes = ratio(late * sections.before + early * sections.after, early + late)
    cosine = np.maximum(rms(sections.before + sections.after) / 2, _SHORTEST)
    return slopes * (2 / (1 + cosine) / np.maximum(rms(slopes), _SHORTEST))[:, None, None]


def _mirrored(slopes: Array, secants: Array) -> Array:
    """What a circular arc over the secants makes, at one end, of the slopes at the other."""
    along = ratio(dot(slopes, secants).sum(axis=1), dot(secants, secants).sum(axis=1))
    return 2 * along[:, None, None] * secants - slopes


def _secants(rows: Array, motions: Motions) -> tuple[Array, Array, Array]:
    """Each span's secants as they leave and as they arrive, without its bend and spin; and their lengths."""
    offsets, rises = rows - rows.mean(axis=1, keepdims=True), np.diff(rows, axis=0)
    first_spin, second_spin = motions.spin[:, None] * motions.normals
    leaving = rises + turned(offsets[1:], -second_spin) - offsets[1:]
    arriving = rises - turned(offsets[:-1], first_spin) + offsets[:-1]
    # Between parallel planes all columns get one length, so the rows stay flat. In a bend, each gets its own.
    middle = unit(motions.normals.sum(axis=0))[:, None]
    along = dot(leaving, middle)[..., None]
    lengths = np.hypot(along, rms(leaving - along * middle)[:, None, None])
    leaving, arriving = turned(leaving, -motions.half_bend), turned(arriving, motions.half_bend)
    return ratio(leaving, lengths), ratio(arriving, lengths), lengths


def _on_both_sides(leaving: Array, arriving: Array) -> tuple[Array, Array]:
    """From values for each span: those before and after each section. An end has its one span on both sides."""
    return np.concatenate([leaving[:1], arriving]), np.concatenate([leaving, arriving[-1:]])


def _spin_slopes(offsets: Array, normals: Array, motions: Motions, lengths: Array) -> Array:
    """What the spin adds to the slopes. The tangent gives the handles of a circle."""
    rates = ratio(4 * np.tan(motions.spin / 4), lengths)
    first, second = motions.normals
    before, after = _on_both_sides(rates * dot(first, normals[:-1]), rates * dot(second, normals[1:]))
    rate = _limited((before + after) / 2, before, after)
    return np.cross((rate[:, None] * normals)[:, None], offsets)


def _in_its_plane(slopes: Array, border: Array) -> Array:
    """A border's slopes, kept in the plane or on the line of its points. Half a hull then still mirrors."""
    _, extents, directions = np.linalg.svd(border - border.mean(axis=0), full_matrices=False)
    used = directions[extents > _FLAT * extents[0]]
    return slopes @ used.T @ used


def keeping_segments(rows: Array, rings: bool) -> Array:
    """The Bézier points (spans, 4, columns, 3) of smooth columns through rows (sections, columns, 3)."""
    frames, clarity = section_axes(rows, rings)
    motions = span_motions(rows, frames[:, 0])
    leaving, arriving, lengths = _secants(rows, motions)
    offsets = rows - rows.mean(axis=1, keepdims=True)
    to_axes = frames.swapaxes(1, 2)
    sections = _Sections(*(vectors @ to_axes for vectors in (offsets, *_on_both_sides(leaving, arriving))))
    early, late = _on_both_sides(lengths, lengths)

    slopes = _kept(_round_slopes(sections, early, late), sections)
    if rings:
        slopes = _with_little_stray(slopes, sections, np.array([early, late]).mean(axis=(2, 3)), clarity)
    if len(rows) > 2:
        # Each end mirrors its neighbour's slopes, once those are bent and spun to its own place.
        ends, outward = [0, -1], np.array([[-1], [1]])
        inner = turned(slopes[[1, -2]] @ frames[[1, -2]], 2 * outward * motions.half_bend[ends])
        inner = turned(inner, outward * motions.spin[ends, None] * motions.normals[[0, 1], ends])
        slopes[ends] = _kept(_mirrored(inner @ to_axes[ends], sections.after[ends]), sections.part(ends))
    slopes = slopes @ frames + _spin_slopes(offsets, frames[:, 0], motions, lengths.mean(axis=(1, 2)))
    # Any three points lie in a plane, so that says nothing.
    if not rings and len(rows) > 3:
        for column in (0, -1):
            slopes[:, column] = _in_its_plane(slopes[:, column], rows[:, column])

    # The handles of an arc are longer than a third of its chord.
    reach = lengths / 3 / np.cos(norm(motions.half_bend) / 2)[:, None, None] ** 2
    return np.stack([rows[:-1], rows[:-1] + reach * slopes[:-1], rows[1:] - reach * slopes[1:], rows[1:]], axis=1)
