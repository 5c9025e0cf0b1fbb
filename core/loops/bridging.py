"""Bridge: curves and faces between two open borders of a mesh."""

from typing import NamedTuple

import numpy as np

from ..arrays import dot, norm, ratio, unit
from ..checks import Array, Indices, check_count
from ..ordering.chains import chain_paths
from .arcs import Arcs, other_end
from .edited_mesh import EditedMesh
from .folds import face_normals
from .tangents import DEFAULT_ANGLE, Tangents, approach, creased
from .vectors import cross

MAX_BRIDGE_FACES = 100_000
# Segments that are chosen unasked: the most, and the largest turn between two.
_MOST, _BEND = 64, np.radians(20)
# Sides that face away from each other would give arcs of any size.
_WIDEST = np.radians(150)
# An edge line continues into the bridge if it is this nearly square to the border (a cosine).
_SQUARE = 0.8
# A ring faces one way when the cosine between its axis and the way out of it is past this.
_CLEAR = 0.15


class Side(NamedTuple):
    """A border's vertices in order, its edges, and its points. A ring does not repeat its first."""

    vertices: Indices
    edges: Indices
    points: Array


class Bridge(NamedTuple):
    """Rails from the vertices `starts` to `stops`, with inner points (segments - 1, rails, 3).

    A face that runs from one rail to the next, and then onward, is wound as its neighbours are.
    """

    starts: Indices
    stops: Indices
    points: Array
    closed: bool


def _sides(surface: EditedMesh) -> tuple[Side, Side, bool]:
    """The two borders, the one with more vertices first. It runs against its faces, and the other with them."""
    selected, corners = surface.selected_edges, surface.corner_edges
    if (np.bincount(corners, minlength=len(selected))[selected] > 1).any():
        raise ValueError("A selected edge lies between two faces: select only the open borders to bridge")
    if (surface.degrees(selected) > 2).any():
        raise ValueError("The selected edges branch: select two separate loops or chains")
    paths = chain_paths(surface.edges, selected)
    if len(paths.counts) != 2:
        raise ValueError(f"Select exactly 2 loops or chains of one mesh, not {len(paths.counts)}")
    if paths.closed[0] != paths.closed[1]:
        raise ValueError("One side is a ring and the other is open: select two rings or two open chains")
    sides: list[Side] = []
    closed = bool(paths.closed[0])
    for number in np.argsort(-paths.counts, kind="stable"):
        vertices, darts, _ = paths.only(np.arange(2) == number)
        ahead = surface.corner_darts[0]
        wound = np.isin(darts, ahead).sum() >= np.isin(darts ^ 1, ahead).sum()
        vertices = vertices[:: 1 if wound == bool(sides) else -1][: len(vertices) - closed]
        if not np.ptp(surface.points[vertices], axis=0).any():
            raise ValueError("All vertices of one side are at the same position")
        sides.append(Side(vertices, darts >> 1, surface.points[vertices]))
    return sides[0], sides[1], closed


def _outward(surface: EditedMesh, side: Side) -> tuple[Array, Array]:
    """The direction in which the faces leave each vertex, or zero in wire, and the depth of those faces."""
    tails, sizes, sums, depths = (
        surface.tails,
        surface.sizes,
        np.zeros_like(surface.points),
        np.zeros(len(surface.points)),
    )
    (rim,) = np.isin(surface.corner_edges, side.edges).nonzero()
    normals = face_normals(surface.points, surface.corner_vertices, sizes)[
        np.searchsorted(sizes.cumsum(), rim, "right")
    ]
    darts = surface.corner_darts[0][rim]
    for end in (darts, darts ^ 1):
        np.add.at(sums, tails[end], unit(cross(surface.steps(darts), normals)))
    # An edge line that arrives at the border tells more than its faces do: it also shows how the surface bends.
    (darts,) = (np.isin(tails, side.vertices) & ~surface.selected_edges.repeat(2)).nonzero()
    square = -dot(unit(surface.steps(darts)), unit(sums[tails[darts]]))
    darts = darts[np.argsort(-square, kind="stable")[: np.count_nonzero(square > _SQUARE)]]
    vertices, best = np.unique(tails[darts], return_index=True)
    onward = creased(surface, surface.sharp_edges, surface.opposite)
    leading = approach(surface, darts[best], onward, np.arange(len(tails)), DEFAULT_ANGLE)
    sums[vertices], depths[vertices] = Tangents(leading, leading.steps[0]).along(), norm(leading.steps[0])
    return unit(sums[side.vertices]), depths[side.vertices]


def _between(values: Array, places: Array) -> Array:
    """Rows of `values` at fractional places, which wrap around."""
    low, t = np.floor(places).astype(np.intp), (places % 1)[:, None]
    return (1 - t) * values[low % len(values)] + t * values[(low + 1) % len(values)]


def _reflected(vectors: Array, normal: Array) -> Array:
    return vectors - 2 * (vectors @ unit(normal))[..., None] * unit(normal)


def _ring_places(a: Array, b: Array, out_a: Array, out_b: Array) -> Array:
    """The place on ring `b` for each point of ring `a`, such that the bridge does not twist."""
    chord, a, b = b.mean(axis=0) - a.mean(axis=0), a - a.mean(axis=0), b - b.mean(axis=0)
    axis_a, axis_b = (unit(cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0)) for ring in (a, b))
    # The winding of the faces gives the direction, unless the rings clearly face otherwise.
    if norm(chord) < abs(norm(a).mean() - norm(b).mean()) / 2:
        backward = axis_a @ axis_b < 0
    else:
        facing = axis_a @ (out_a.mean(axis=0) + unit(chord) / 3), axis_b @ (unit(chord) / 3 - out_b.mean(axis=0))
        backward = min(facing) < -_CLEAR and max(facing) > _CLEAR
    sign = -1 if backward else 1
    # Two reflections carry one ring into the plane of the other with the least twist.
    first = chord if norm(chord) > 1e-4 * norm(a).mean() else axis_a
    second = sign * axis_b - _reflected(axis_a, first)
    a = _reflected(_reflected(a, first), second if norm(second) > 1e-3 else np.zeros(3))
    places = sign * np.arange(len(a)) * len(b) / len(a)
    spectrum = np.fft.fft(a, axis=0).conj() * np.fft.fft(_between(b, places), axis=0)
    return places + places[np.fft.ifft(spectrum.sum(axis=1)).real.argmax()]


def bridged(surface: EditedMesh, sigma: float, segments: int, twist: int) -> Bridge:
    """The bridge between the two selected borders. With no `segments`, they are as long as the faces beside them."""
    a, b, closed = _sides(surface)
    (leaving, depth_a), (back, depth_b) = _outward(surface, a), _outward(surface, b)
    if closed:
        places = _ring_places(a.points, b.points, leaving, back) + twist % len(b.points)
    else:
        places = np.linspace(0, len(b.points) - 1, len(a.points))
        straight, crossed = (norm(a.points[[0, -1]] - b.points[ends]).sum() for ends in ([0, -1], [-1, 0]))
        places = places[::-1] if crossed < 0.999 * straight else places
    stop, arriving = _between(b.points, places), -unit(_between(back, places))
    chord = stop - a.points
    if not chord.any():
        raise ValueError("The two sides are at the same position: merge them instead")
    # With faces on one side only the curve is a circular arc, and with none it is straight.
    has_start, has_stop = leaving.any(axis=1, keepdims=True), arriving.any(axis=1, keepdims=True)
    leaving = np.where(has_start, leaving, np.where(has_stop, other_end(arriving, chord), unit(chord)))
    arriving = np.where(has_stop, arriving, other_end(leaving, chord))
    arcs = Arcs(a.points, stop, leaving, arriving, _WIDEST)

    def rails(count: int, sigma: float) -> Array:
        return np.array([arcs.at(np.full(len(stop), row / count), sigma) for row in range(count + 1)])

    if not segments:
        depths, steps = np.r_[depth_a, depth_b], np.diff(rails(16, 1.0), axis=0)
        step = np.median(depths[depths > 0] if depths.any() else norm(surface.steps(2 * a.edges)))
        length, turn = (norm(each).sum(axis=0).mean() for each in (steps, np.diff(unit(steps), axis=0)))
        most = np.clip(MAX_BRIDGE_FACES // len(a.edges), 1, _MOST)
        segments = int(np.clip(np.round(max(ratio(length, np.asarray(step)), turn / _BEND)), 1, most))
    check_count(segments * len(a.edges), MAX_BRIDGE_FACES, "faces in a bridge")
    stops = b.vertices[np.floor(places + 0.5 + 1e-9).astype(np.intp) % len(b.points)]
    way = -1 if places[1] < places[0] and not has_start.any() else 1
    return Bridge(a.vertices[::way], stops[::way], rails(segments, sigma)[1:-1, ::way], closed)
