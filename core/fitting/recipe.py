"""Everything that decides a curve object's shape, except σ, and the way from there to fitted splines."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..blending.bases import as_base
from ..blending.phi import as_phi
from ..blending.segments import Segments
from ..checks import Array, Indices, Mask, Progress, as_choice, as_integer, as_number, no_progress
from ..interpolation.hermite import check_interpolation, default_phi
from ..limits import MAX_PIECES, MAX_TOLERANCE, MIN_TOLERANCE
from ..modes.bspline import bspline_segments
from ..modes.through import graph_segments, through_segments
from .cubics import fit_cubics
from .polygons import Polygons
from .shape import Shape

MODES = {
    "BEZIER": "One σ-curve, with the points as its control polygon",
    "SPLINE": "A cubic B-spline of the points, with a σ-curve for each of its pieces",
    "THROUGH": "Through the points: σ runs from the polyline to a smooth curve",
}
DEFAULT_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Settings:
    """How control points become a curve. The tolerance is a share of each control polygon's diagonal.

    `continuity`, `no_overshoot` and `graph` apply in THROUGH mode only.
    """

    phi: str = "cubic"
    basis: str = "bernstein"
    mode: str = "BEZIER"
    continuity: int = 1
    no_overshoot: bool = False
    graph: bool = False
    tolerance: float = DEFAULT_TOLERANCE

    def __post_init__(self) -> None:
        for name, spec in (("φ (phi)", self.phi), ("The basis", self.basis)):
            if not isinstance(spec, str):
                raise ValueError(f"{name} must be text, so that a file can store it, not {type(spec).__name__}")
        phi, base = as_phi(self.phi), as_base(self.basis)
        vars(self).update(
            mode=as_choice(self.mode, "mode", MODES),
            continuity=as_integer(self.continuity, "continuity", 1, 2),
            no_overshoot=bool(self.no_overshoot),
            graph=bool(self.graph),
            tolerance=as_number(self.tolerance, "The tolerance", MIN_TOLERANCE, MAX_TOLERANCE),
        )
        if self.mode == "THROUGH":
            check_interpolation(phi, base, self.continuity, self.boxed)

    @classmethod
    def of(cls, phi: str | None = None, **others: Any) -> "Settings":
        """Like the constructor, but no φ means the simplest one that gives the continuity."""
        if phi is None:
            phi = default_phi(others.get("continuity", 1) if str(others.get("mode")).upper() == "THROUGH" else 1)
        return cls(phi, **others)

    @property
    def is_bernstein(self) -> bool:
        return as_base(self.basis).is_bernstein

    @property
    def boxed(self) -> bool:
        """Whether each segment must stay between its two points."""
        return self.mode == "THROUGH" and (self.no_overshoot or self.graph)

    def mode_for(self, count: int, cyclic: bool) -> str:
        """The mode of one polygon. One Bézier curve can be neither closed nor of another degree than its basis."""
        unfit = cyclic or as_base(self.basis).degree not in (None, count - 1)
        return "SPLINE" if self.mode == "BEZIER" and unfit else self.mode

    def basis_note(self, counts: Indices, cyclic: Mask) -> str:
        """Says so if the basis puts open polygons of these sizes in another mode than was asked for."""
        degree = as_base(self.basis).degree
        if self.mode == "BEZIER" and degree and (counts[~cyclic] != degree + 1).any():
            return f"This basis takes {degree + 1} points, so other counts use Spline mode"
        return ""

    def notes(self, counts: Indices, cyclic: Mask) -> list[str]:
        """What a user should know about these settings on polygons of these sizes."""
        notes = []
        if self.mode == "BEZIER" and cyclic.any():
            notes.append("Closed splines use Spline mode")
        if note := self.basis_note(counts, cyclic):
            notes.append(note)
        if not as_phi(self.phi).report["symmetric"]:
            notes.append("This φ breaks (ii), so the curve is not symmetric")
        return notes


def _joined(parts: list[Any]) -> Any:
    """Tuples of arrays as one tuple, joined member by member."""
    return parts[0] if len(parts) == 1 else tuple(map(np.concatenate, zip(*parts, strict=True)))


def _segments(polygons: Polygons, settings: Settings, progress: Progress) -> list[tuple[Indices, Array]]:
    """All segments, in batches of one degree: the polygon that each belongs to, and its control points."""
    found = defaultdict(list)
    for members, points, cyclic in polygons.batches():
        mode = settings.mode_for(points.shape[1], cyclic)
        if mode != "THROUGH":
            as_base(settings.basis).check_degree(points.shape[1] - 1 if mode == "BEZIER" else 3)
            batch = points[:, None] if mode == "BEZIER" else bspline_segments(points, cyclic)
            found[batch.shape[2]].append((members.repeat(batch.shape[1]), batch.reshape(-1, *batch.shape[2:])))
            continue
        for member, one in zip(members, points, strict=True):
            progress(sum(map(len, found.values())) / len(polygons.counts))
            if settings.graph:
                batch = graph_segments(one, cyclic, settings.continuity)
            else:
                batch = through_segments(one, cyclic, settings.continuity, settings.no_overshoot)
            found[batch.shape[1]].append((np.full(len(batch), member), batch))
    return [_joined(parts) for parts in found.values()]


def build_shape(polygons: Polygons, settings: Settings, progress: Progress = no_progress) -> Shape:
    """Cubic splines whose blend is within the tolerance of the σ-curves, for every σ."""
    phi, base, room = as_phi(settings.phi), as_base(settings.basis), MAX_PIECES
    batches = _segments(polygons, settings, lambda share: progress(share / 4))
    parts: list[tuple[Indices, Array, Array]] = []
    for owners, points in batches:
        fit = fit_cubics(
            Segments(points, phi, base),
            settings.tolerance * polygons.diagonals[owners],
            boxed=settings.boxed,
            room=room,
            progress=lambda share: progress((1 + 3 * (len(parts) + share) / len(batches)) / 4),
        )
        parts.append((owners[fit.segment], fit.curve, fit.chord))
        room -= len(fit.segment)
    owners, curve, chord = _joined(parts)
    if np.count_nonzero(owners[1:] < owners[:-1]):
        order = np.argsort(owners, kind="stable")
        curve, chord = curve[order], chord[order]
    return Shape(curve, chord, np.bincount(owners), polygons.cyclic)
