"""The modes that take the points as they are for Bézier control points."""

from .mode import Cut, Mode

BEZIER = Mode(
    "Bézier",
    "One σ-curve, with the points as its control polygon",
    lambda batch, options: [Cut(batch.members, batch.points, (0, batch.points.shape[1] - 1))],
    affine=True,
)
