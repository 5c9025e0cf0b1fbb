"""Flow Loops: moving selected vertices onto curves that their unselected neighbours give."""

import numpy as np

from ..arrays import dot, norm, ratio, starts_of, unit
from ..checks import Array, Indices, Mask, as_choice, as_integer, as_number, as_sigma
from ..limits import MAX_POINTS
from ..ordering.chains import Paths, chain_paths, darts_of, pair_darts, trace
from .arcs import Arcs, circle_tangent, other_end
from .edited_mesh import EditedMesh
from .noise import noise_in
from .rungs import loop_edges
from .spacing import SPACINGS, Ruler
from .tangents import Tangents, approach, creased, within
from .vectors import rows

DIRECTIONS = {
    "ACROSS": "Move each vertex onto the curve of the edge line that crosses the loop",
    "ALONG": "Rebuild each chain between its ends, leaving them as the unselected edges arrive",
}
# The ends of a run that is nearly a whole ring say little about its size.
_NEARLY_CLOSED = np.cos(np.radians(140))


class Flow:
    """The options of Flow Loops, checked."""

    def __init__(
        self, direction: str, sigma: float, spacing: str, angle: float, stop_at_sharp: bool, fade: int
    ) -> None:
        self.across = as_choice(direction, "direction", DIRECTIONS) == "ACROSS"
        self.even = as_choice(spacing, "spacing", SPACINGS) == "EVEN"
        self.sigma, self.stop_at_sharp = as_sigma(sigma), bool(stop_at_sharp)
        # Blender's float32 rounds π upward.
        self.angle = as_number(angle, "The angle, in radians,", 0.0, np.pi + 1e-6)
        self.fade = as_integer(fade, "fade", 0, MAX_POINTS)


def _crossings(surface: EditedMesh, loops: Mask) -> Indices:
    """The darts by which an edge line crosses a loop. Among triangles, two lines cross and the shorter counts."""
    tails, opposite, free = surface.tails, surface.opposite, ~loops.repeat(2)
    degrees = surface.degrees(loops)
    darts = np.flatnonzero(((degrees == 1) | (degrees == 2))[tails] & free & (opposite >= 0) & free[opposite])
    several = np.bincount(tails[darts])[tails[darts]] > 2
    rivals = darts[several]
    lengths = norm(surface.steps(rivals)) + norm(surface.steps(opposite[rivals]))
    shortest = np.full(len(surface.points), np.inf)
    np.minimum.at(shortest, tails[rivals], lengths)
    return np.concatenate([darts[~several], rivals[lengths <= 1.001 * shortest[tails[rivals]]]])


def _gaps(surface: EditedMesh, loops: Mask, sharp: Mask, across: bool) -> Paths:
    """Runs of vertices to move, each with a vertex that stays at either end."""
    mates = pair_darts(surface.edges, _crossings(surface, loops) if across else darts_of(loops))
    mates = creased(surface, sharp, mates)
    gaps = trace(surface.edges, (mates[::2] >= 0) | (mates[1::2] >= 0), mates)
    start, stop = gaps.vertices[gaps.first], gaps.vertices[gaps.last]
    usable = norm(surface.positions(stop) - surface.positions(start)) > 0
    if across:
        usable &= ~(surface.selected_vertices[start] & surface.selected_vertices[stop])
    return gaps.only(usable)


def _end_tangents(surface: EditedMesh, gaps: Paths, sharp: Mask, flow: Flow) -> tuple[Array, Array, Array]:
    """The directions in which each gap's curve leaves and arrives, and how far its neighbours are from a circle."""
    darts = gaps.darts[starts_of(gaps.counts)], gaps.darts[gaps.counts.cumsum() - 1] ^ 1
    # A walk leaps over any other gap, as the vertices in it are about to move.
    landing = np.arange(surface.edges.size)
    landing[darts[0]], landing[darts[1]] = darts[1] ^ 1, darts[0] ^ 1
    onward = creased(surface, sharp, surface.opposite)
    chord = surface.positions(gaps.vertices[gaps.last]) - surface.positions(gaps.vertices[gaps.first])
    sides = []
    for entry, inward in zip(darts, (chord, -chord), strict=True):
        leading = approach(surface, onward[entry], onward, landing, flow.angle)
        tangents, edge = Tangents(leading, inward), leading.steps[0]
        smooth = within(edge, inward, flow.angle) | tangents.round()
        # A long run may be a U-turn, whose chord says little. In a short one, the first edge may be the damage.
        if (long := gaps.counts > 3).any():
            smooth |= long & within(edge, surface.steps(entry), flow.angle)
        tangent = tangents.across() if flow.across else tangents.along()
        sides.append((tangent, leading.known[0] & smooth, tangents.mismatch))
    (leaving, has_start, start_misfit), (back, has_stop, stop_misfit) = sides
    # With one side known the curve is a circular arc, and with none it is straight.
    mirrored = other_end(-back, chord)
    misfit = np.where(has_start & has_stop, norm(leaving - mirrored), has_start * start_misfit + has_stop * stop_misfit)
    leaving = np.where(has_start[:, None], leaving, np.where(has_stop[:, None], mirrored, unit(chord)))
    arriving = np.where(has_stop[:, None], -back, other_end(leaving, chord))
    own = np.minimum(dot(leaving, chord), dot(arriving, chord)) < _NEARLY_CLOSED * norm(chord)
    if not flow.across:
        own |= (surface.opposite[darts[0]] < 0) & (surface.opposite[darts[1]] < 0)
    if own.any():
        leaving[own] = _own_arcs(surface, gaps.only(own))
        arriving[own] = other_end(leaving[own], chord[own])
    return leaving, arriving, misfit * norm(chord)


def _own_arcs(surface: EditedMesh, gaps: Paths) -> Array:
    """How the circular arc nearest to each chain leaves its start. It serves where the ends do not tell."""
    ruler, points = Ruler(gaps.counts), surface.positions(gaps.vertices)
    start, stop = points[ruler.first][ruler.path], points[ruler.last][ruler.path]
    weights = (norm(points - start) * norm(points - stop)) ** 2
    return unit(ruler.sums(circle_tangent(start - stop, points - start) * weights[:, None]))


def _places(arcs: Arcs, points: Array, ruler: Ruler, inner: Indices, flow: Flow) -> Array:
    """The parameter on its curve of each of the `inner` points."""
    if flow.even:
        places, points = ruler.even, np.copy(points)
        for _ in range(4):
            points[inner] = arcs.at(places[inner], flow.sigma)
            places = ruler.evened(places, points)
        return places[inner]
    # Vertices are measured along the σ that they are nearest to: so a flat run keeps its proportions as it bulges,
    # a run that is on its curve stays, and a zigzag counts for no length.
    shares, gap, curve, points = ruler.shares(points), ruler.path[inner], np.copy(points), rows(points, inner)
    t, places = shares[inner], shares.copy()
    flat = arcs.start + arcs.chord * t[:, None]
    bulge = arcs.at(t) - flat
    now = np.clip(ratio(np.bincount(gap, dot(points - flat, bulge)), np.bincount(gap, dot(bulge, bulge))), 0, 1)[gap]
    curve[inner] = near = flat + now[:, None] * bulge
    ahead = rows(curve, inner + 1) - rows(curve, inner - 1)
    ahead *= ratio(shares[inner + 1] - shares[inner - 1], dot(ahead, ahead))[:, None]
    t = np.clip(t + dot(points - near, ahead), 0, 1)
    places[inner] = np.clip(t + dot(points - arcs.at(t, now), ahead), 0, 1)
    return ruler.in_order(places, shares)[inner]


def _fading(surface: EditedMesh, chains: Paths, fade: int) -> Array:
    """Each vertex's share of its move: none at the end of a chain, and all from `fade` edges in."""
    ruler, weights = Ruler(chains.counts), np.ones(len(surface.points))
    inward = np.minimum(np.minimum(ruler.place, chains.counts[ruler.path] - ruler.place) / fade, 1)
    weights[chains.vertices] = np.where(chains.closed[ruler.path], 1, inward**2 * (3 - 2 * inward))
    return weights


def flowed(surface: EditedMesh, flow: Flow) -> tuple[Array, int]:
    """The move of every vertex, and how many have a curve to go to."""
    across, sharp, result = flow.across, surface.sharp_edges & flow.stop_at_sharp, np.zeros_like(surface.points)
    loops = loop_edges(surface, with_ends=not across)
    gaps = _gaps(surface, loops, sharp, across)
    if not len(gaps.counts):
        return result, 0
    leaving, arriving, misfit = _end_tangents(surface, gaps, sharp, flow)
    ruler, points = Ruler(gaps.counts), surface.positions(gaps.vertices)
    inner = np.flatnonzero((ruler.even > 0) & (ruler.even < 1))
    vertices, gap = gaps.vertices[inner], ruler.path[inner]
    arcs = Arcs(rows(points, ruler.first[gap]), rows(points, ruler.last[gap]), rows(leaving, gap), rows(arriving, gap))
    moves = arcs.at(_places(arcs, points, ruler, inner, flow), flow.sigma) - rows(points, inner)
    # A run that doubles back along a line gives an arc of any size.
    moves[norm(moves) > ruler.sums(norm(ruler.gaps(points)))[gap]] = 0

    chains = chain_paths(surface.edges, loops)
    if across:
        number, loop = np.full((2, len(surface.points)), -1)
        number[vertices] = np.arange(len(vertices))
        loop[chains.vertices] = np.arange(len(chains.counts)).repeat(chains.counts + 1)
        edges = number[surface.edges.compress(loops, axis=0)]
        edges = edges.compress((edges[:, 0] >= 0) & (edges[:, 1] >= 0), axis=0)
        along = unit(arcs.chord)
        noise = noise_in(moves - along * dot(moves, along)[:, None], misfit[gap], edges, loop[vertices])
        moves -= flow.sigma * noise
    if flow.fade:
        moves *= _fading(surface, chains, flow.fade)[vertices, None]
    result[vertices] = moves
    return result, len(vertices)
