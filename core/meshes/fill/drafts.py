"""Choosing the layout for a hole: its corners are read from the mesh in several ways, and the best faces win."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import edge_keys
from ...checks import Array, Indices
from ...geometry.polylines import ring_area, ring_edges
from ...geometry.quads import corner_sines, distinct_edges, fold_cosines, sides_of
from ...geometry.vectors import dot, norm, ratio, unit
from ..surroundings import Surroundings
from .continuing import membrane
from .layouts import CORNER, layout
from .untangling import untangled

# By how much a less likely reading of the corners must lessen the flaws, lest noise move a clear corner.
_BETTER, _FAR_BETTER = 0.02, 0.5
# What each pole on the rim adds to the flaws. Without it, fairer faces would win that break the edge lines.
_RIM_POLE = 0.1
# A corner of a face is hollow if its sine is below this. At 0, each straight corner would ask for untangling.
_HOLLOW = -0.05


class Draft(NamedTuple):
    """Faces for a hole, and the points of the rim followed by those of the flat patch."""

    faces: Indices
    points: Array

    def sines(self) -> Array:
        return corner_sines(self.points[self.faces])

    def folds(self) -> int:
        return int(np.count_nonzero(fold_cosines(self.points, self.faces) <= 0))

    def flaws(self, edge: float) -> float:
        """How far the faces are from squares of this edge: 0 at best, and more than 1 if one is turned."""
        sides = norm(ring_edges(self.points[self.faces]))
        stretch = ratio(sides - edge, sides + edge)[sides > 0]
        distortion = np.mean((1 - self.sines()) ** 2) + 4 * np.mean(stretch**2)
        return float(self.folds() + distortion)


def _mean_edge(around: Surroundings) -> float:
    return float(norm(ring_edges(around.rim)).mean())


def drafted(around: Surroundings, faces: Indices) -> Draft | None:
    """The flat patch, or None if the faces would take an edge across the hole that is in use."""
    rim = around.rim
    edges, numbers = distinct_edges(sides_of(faces)[0])
    uses = np.bincount(numbers)
    chords = edges[(uses > 1) & (edges.max(axis=1) < len(rim))]
    if (
        uses.max() > 2
        or np.isin(edge_keys(chords), edge_keys(np.vstack([around.edges, around.borders[0].edges]))).any()
    ):
        return None
    draft = Draft(faces, membrane(rim, edges))
    hollow = (draft.sines() < _HOLLOW).any(axis=1) & (faces.max(axis=1) >= len(rim))
    if len(draft.points) > len(rim) and (hollow.any() or draft.folds()):
        mended = Draft(faces, untangled(draft.points, faces, len(rim)))
        return min(draft, mended, key=lambda each: each.flaws(_mean_edge(around)))
    return draft


def _seen_angles(around: Surroundings) -> Array:
    """The angle inside the hole at each vertex, in degrees."""
    ahead = unit(ring_edges(around.rim))
    behind = np.roll(ahead, 1, axis=0)
    # The hole's own axis tells left from right where the faces around it stand steeply, as below a lid.
    up = unit(np.cross(ahead + behind, around.onward)) + unit(ring_area(around.rim))
    turns = np.degrees(np.arccos(np.clip(dot(ahead, behind), -1, 1)))
    return 180.0 - np.where(dot(np.cross(behind, ahead), up) < 0, -turns, turns)


def _missing_quads(around: Surroundings) -> Indices:
    """Among quads, four faces meet at a vertex. How many of those each vertex of the rim lacks, or 0 elsewhere."""
    count, is_quad = len(around.rim), (around.faces != np.roll(around.faces, 1, axis=1)).all(axis=1)
    quads, others = (np.bincount(around.faces[kind].ravel(), minlength=count)[:count] for kind in (is_quad, ~is_quad))
    return np.where((quads > 0) & (others == 0), np.maximum(4 - quads, 1), 0)


def _readings(around: Surroundings) -> Iterator[tuple[Array, bool, float]]:
    """Ways to read the border's corners: its angles, whether to follow its steps, and a handicap."""
    seen = _seen_angles(around)
    missing = _missing_quads(around)
    counted = np.where(missing > 0, 90 * missing, seen)
    if (missing == 1).any():
        # What is seen only breaks ties.
        yield counted + (seen - counted) / 20, True, 0
    yield seen, True, _BETTER
    yield seen, False, 2 * _BETTER
    # On a round border, the shape of the grid matters more than the angles at its corners. A polygon keeps its own.
    is_polygon = 3 <= np.count_nonzero(seen < CORNER) <= 6
    yield 180 + (seen - 180) / 20, False, _FAR_BETTER if is_polygon else _BETTER


def drafts(around: Surroundings) -> list[Draft]:
    """Flat patches for the one border, the best first."""
    missing = _missing_quads(around)
    tried: list[Indices] = []
    found: list[tuple[float, Draft]] = []
    for angles, peel, handicap in _readings(around):
        faces = layout(around.rim, angles, peel)
        if any(np.array_equal(faces, other) for other in tried):
            continue
        tried.append(faces)
        if draft := drafted(around, faces):
            # Where a vertex gets just the faces that it lacks, its edge lines run on.
            suited = np.bincount(faces.ravel())[: len(missing)] == missing
            if suited.all() and not draft.folds():
                return [draft]
            poles = np.count_nonzero(~suited & (missing > 0))
            found.append((draft.flaws(_mean_edge(around)) + handicap + _RIM_POLE * poles, draft))
    return [draft for _, draft in sorted(found, key=lambda pair: pair[0])]
