"""Fill: faces for a hole, which continue the surface around it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import dot, norm, unit
from ..checks import Array, Indices
from ..loops.plate import plate
from .continuing import Joined, Plate, turned_faces
from .grain import grain_weights
from .layouts import layout
from .patch import Patch
from .quads import area_vectors, distinct_edges, edge_keys, ring_area, ring_edges, sides_of, sums_at
from .surroundings import Surroundings

# A square hole with a border this long takes 10,000 faces.
MAX_BORDER = 400
# A border is a sheet's outer one if a flat patch would leave it more than 127° from its faces, on average (a cosine).
_DOUBLED_BACK = -0.6
# Faces lie in one plane if they leave it by less than this share of their extent, which allows for float32.
_PLANAR = 1e-5
# With this many poles on its rim, the edge lines of a patch do not continue those around it.
_POLES = 3
# A later reading of the corners must lessen the distortion by this much.
_BETTER = 0.02


def _membrane(faces: Indices, values: Array) -> Array:
    """Rows for all vertices, from those of the rim. Each new one is the mean of its neighbours."""
    count = faces.max() + 1
    padded = np.vstack([values, np.zeros((count - len(values), values.shape[1]))])
    return plate(padded, distinct_edges(sides_of(faces)[0])[0], np.arange(count) >= len(values), 1)


@dataclass(eq=False)
class Fill(Patch):
    """Its `edges` are those of the border, in order."""

    sigma: float
    plate: Plate | None

    def blend(self, values: Array) -> Array:
        return _membrane(self.faces, values)[len(values) :]

    def blend_corners(self, values: Array) -> Array:
        return _membrane(self.faces, (values[:, 0] + np.roll(values[:, 1], 1, axis=0)) / 2)[self.faces]

    def carry(self, offsets: Array) -> Array:
        flat = self.blend(offsets[: len(self.edges)])
        return flat + self.sigma * (self.plate.solve(offsets, flat) - flat) if self.plate else flat

    def flattened(self) -> Array:
        rim = self.around.rim
        axis = unit(ring_area(rim))
        across = unit(np.cross(axis, np.eye(3)[abs(axis).argmin()]))
        return _membrane(self.faces, rim @ np.array([across, np.cross(axis, across)]).T)[self.faces]


def _seen_angles(around: Surroundings) -> Array:
    """The angle inside the hole at each vertex, in degrees."""
    ahead = unit(ring_edges(around.rim))
    behind = np.roll(ahead, 1, axis=0)
    # The hole's own axis tells left from right where the faces around it stand steeply, as below a lid.
    up = unit(np.cross(ahead + behind, around.onward)) + unit(ring_area(around.rim))
    turns = np.degrees(np.arccos(np.clip(dot(ahead, behind), -1, 1)))
    return 180.0 - np.where(dot(np.cross(behind, ahead), up) < 0, -turns, turns)


def _readings(around: Surroundings) -> Iterator[tuple[Array, bool]]:
    """Ways to read the border's corners: its angles, and whether to follow its steps."""
    seen = _seen_angles(around)
    # Among quads, four faces meet at a vertex, so those that are there tell how many are missing.
    quads = (around.faces != np.roll(around.faces, 1, axis=1)).all(axis=1)
    present, others = (
        np.bincount(around.faces[kind].ravel(), minlength=len(seen))[: len(seen)] for kind in (quads, ~quads)
    )
    counted = np.where((present > 0) & (others == 0), 90 * np.maximum(4 - present, 1), seen)
    # What is seen only breaks ties.
    yield counted + (seen - counted) / 20, True
    yield seen, True
    yield seen, False


def _distortion(points: Array, faces: Indices) -> float:
    """How far the faces are from rectangles: 0 at best, and 1 for each corner that is flat."""
    corners = points[faces]
    steps = unit(ring_edges(corners))
    sines = dot(np.cross(np.roll(steps, 1, axis=1), steps), unit(area_vectors(corners))[:, None])
    return float(np.mean((1 - sines) ** 2))


def _fits(around: Surroundings, faces: Indices) -> bool:
    """Whether the faces add no edge across the hole that the mesh has already, or that they have twice."""
    sides = sides_of(faces)[0]
    edges, numbers = distinct_edges(sides)
    uses = np.bincount(numbers)
    chords = edges[(uses > 1) & (edges.max(axis=1) < len(around.rim))]
    own = around.borders[0].edges
    return uses.max() <= 2 and not np.isin(edge_keys(chords), edge_keys(np.vstack([around.edges, own]))).any()


def _refuse_outer(around: Surroundings, faces: Indices, flat: Array) -> None:
    rim, (sides, owners) = around.rim, sides_of(faces)
    normals = unit(sums_at(sides[:, 0], area_vectors(flat[faces])[owners], len(flat)))[: len(rim)]
    along = unit(np.roll(rim, -1, axis=0) - np.roll(rim, 1, axis=0))
    if dot(np.cross(normals, along), around.onward).mean() < _DOUBLED_BACK:
        raise ValueError(
            "This is the outer border of the faces, so a patch would lie on them: select the border of a hole"
        )


def _nearest(points: Array, targets: Array) -> Indices:
    """The number of the target that is nearest to each point."""
    centre = targets.mean(axis=0)
    points, targets = points - centre, targets - centre
    return (dot(targets, targets) - 2 * points @ targets.T).argmin(axis=1)


def _is_planar(around: Surroundings) -> bool:
    """Whether the rim and all faces that touch it lie in one plane."""
    touching = around.faces[around.faces.min(axis=1, initial=len(around.points)) < len(around.rim)]
    points = np.vstack([around.rim, around.points[touching.ravel()]])
    heights = points @ unit(ring_area(around.rim))
    return bool(np.ptp(heights) <= _PLANAR * norm(np.ptp(points, axis=0)))


def _plates(around: Surroundings, faces: Indices, flat: Array) -> Iterator[Plate | None]:
    """Ways to shape a patch, from the most exact to the safest. None leaves it flat."""
    if around.sharp.all() or not len(around.faces) or len(flat) == len(around.rim):
        yield None
        return
    if _is_planar(around):
        yield None
    mesh = Joined(around, faces)
    # The surface beyond a sharp border does not bend the patch.
    mesh.loose[: len(around.rim)] |= around.sharp
    valences = np.bincount(mesh.edges.ravel())[: len(around.rim)]
    if np.count_nonzero(valences != 4) < _POLES:
        weights = grain_weights(mesh, around)
        yield from (mesh.by_edges(order, weights) for order in (3, 2))
    points = np.vstack([around.points, flat[len(around.rim) :]])
    for order in (3, 2):
        # The weights of a first shape are nearer the true ones than those of the flat patch.
        first = mesh.by_shape(order, points).solve(around.points, flat[len(around.rim) :])
        yield mesh.by_shape(order, np.vstack([around.points, (first + flat[len(around.rim) :]) / 2]))
    yield None


def _shapes(around: Surroundings, faces: Indices, flat: Array, sigma: float) -> Iterator[tuple[Fill, Array]]:
    """For each of the `_plates`: the patch, and all its points at σ = 1."""
    rim, edges = around.rim, around.borders[0].edges
    inner = flat[len(rim) :]
    sources, nearest = _nearest(flat[faces].mean(axis=1), rim[edges].mean(axis=1)), _nearest(inner, rim)
    for solver in _plates(around, faces, flat):
        full = solver.solve(around.points, inner) if solver else inner
        points = inner + sigma * (full - inner)
        yield Fill(around, points, faces, edges, sources, nearest, sigma, solver), np.vstack([rim, full])


def filled(around: Surroundings, sigma: float, turn: int) -> Fill:
    """The patch for the one border, with the options of `api.fill`."""
    rim = around.rim
    if norm(ring_area(rim)) <= 1e-6 * norm(ring_edges(rim)).sum() ** 2:
        raise ValueError("The border encloses no area")
    found: list[tuple[float, Indices, Array]] = []
    for angles, peel in _readings(around):
        faces = layout(rim, angles, peel)
        if _fits(around, faces) and not any(np.array_equal(faces, other) for _, other, _ in found):
            flat = _membrane(faces, rim)
            found.append((turned_faces(flat, faces) + _distortion(flat, faces) + _BETTER * len(found), faces, flat))
    found.sort(key=lambda each: each[0])
    if found:
        _refuse_outer(around, *found[0][1:])
    if found and turn % len(rim):
        faces = np.where(found[0][1] < len(rim), (found[0][1] + turn) % len(rim), found[0][1])
        if not _fits(around, faces):
            raise ValueError("Turned so far, the patch would use an edge that is taken")
        found = [(0, faces, _membrane(faces, rim))]

    for _, faces, flat in found:
        for patch, points in _shapes(around, faces, flat, sigma):
            if not turned_faces(points, faces):
                return patch
    if found and turn % len(rim):
        # Whoever drags the corners around must get past the places where they fold.
        return patch
    raise ValueError("A patch would fold in this border: remove the faces that jut into it, or fill it in parts")
