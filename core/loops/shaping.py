"""Moving the vertices of edge chains onto their own σ-curves."""

import numpy as np

from ..arrays import norm
from ..checks import Array, Indices, Progress, as_choice, as_finite, no_progress
from ..fitting.build import build_shape
from ..fitting.polygons import Polygons
from ..fitting.settings import Settings
from ..limits import MAX_BEZIER_POINTS
from ..ordering.chains import edge_chains

SPACINGS = {
    "ORIGINAL": "Keep each vertex at its share of the chain's length",
    "EVEN": "Space the vertices evenly along the curve",
}


def shaped_chains(
    points: Array, edges: Indices, sigma: float, settings: Settings, spacing: str, progress: Progress = no_progress
) -> tuple[Array, int]:
    """New positions for `points`, and the number of chains shaped. Tips and junctions stay where they are."""
    spacing, result = as_choice(spacing, "spacing", SPACINGS), as_finite(points, "The selected vertices").copy()
    chains = [c for c in edge_chains(edges) if len(c.vertices) > 2 and np.ptp(points[c.vertices], axis=0).any()]
    free = np.bincount(edges.ravel(), minlength=len(points)) == 2
    for too_long in (False, True):
        group = [chain for chain in chains if (len(chain.vertices) > MAX_BEZIER_POINTS) == too_long]
        if not group:
            continue
        vertices = np.concatenate([chain.vertices for chain in group])
        counts, cyclic = np.array([len(c.vertices) for c in group]), np.array([c.closed for c in group])
        polygons = Polygons(points[vertices], counts, cyclic)
        chain = np.arange(len(group)).repeat(counts)
        first = polygons.starts[chain]
        steps = norm(polygons.points[polygons.successors()] - polygons.points)
        steps = steps / polygons.diagonals[chain] if spacing == "ORIGINAL" else np.ones(len(steps))
        steps[(polygons.starts + counts - 1)[~cyclic]] = 0
        before = np.cumsum(steps) - steps
        share = (before - before[first]) / np.add.reduceat(steps, polygons.starts)[chain]

        used = settings.changed(mode="SPLINE") if too_long and settings.mode == "BEZIER" else settings
        moving = free[vertices]
        result[vertices[moving]] = build_shape(polygons, used, progress).along(sigma, chain[moving], share[moving])
    return result, len(chains)
