"""Hollow sections: rings that lie inside one another in one plane. Each ring of such a section belongs to a wall."""

from collections.abc import Sequence

import numpy as np

from ...checks import Array, Mask, check_count
from ...geometry.vectors import dot, norm
from ...limits import MAX_SECTIONS
from .correspondence import even_points

# Rings lie in one plane if neither leaves it by more than this share of the outer one's radius.
_FLAT = 1e-3


def plane_axes(points: Array) -> Array:
    """As rows: two axes in the plane that fits the points best, and its normal."""
    offsets = points - points.mean(axis=0)
    first, second = np.linalg.eigh(offsets.T @ offsets)[1].T[:0:-1]
    return np.array([first, second, np.cross(first, second)])


def surrounds(ring: Array, points: Array) -> Mask:
    """Which points (m, 3) lie within a ring (n, 3), as seen across its plane."""
    to_plane = plane_axes(ring)[:2].T @ np.array([1, 1j])
    spokes = ring @ to_plane - (points @ to_plane)[:, None]
    winding = np.angle(np.roll(spokes, -1, axis=1) * spokes.conj()).sum(axis=1)
    return abs(winding) > np.pi


def _in_step(model: Array, traits: Array) -> list[int]:
    """For each row of `model`, the number of a row of `traits`. The most alike are paired first."""
    apart = norm(model[:, None] - traits)
    partners = [0] * len(model)
    for _ in model:
        row, column = divmod(int(apart.argmin()), len(traits))
        partners[row] = column
        apart[row], apart[:, column] = np.inf, np.inf
    return partners


def _measured(rings: Sequence[Array]) -> tuple[Array, Array]:
    """The centre and the mean radius of each ring, however its points are spaced."""
    even = np.array([even_points(ring, True, 64) for ring in rings])
    centres = even.mean(axis=1)
    return centres, norm(even - centres[:, None]).mean(axis=1)


def hollow_sections(rings: Sequence[Array]) -> list[list[int]]:
    """The numbers of the rings in each section, the outer one first.

    There are none unless every section is hollow, with as many rings as the others. A step in a solid shape has a
    ring within a ring too, but only there.
    """
    if min(map(len, rings)) < 3:
        return []
    check_count(len(rings), MAX_SECTIONS, "sections")
    centres, radii = _measured(rings)
    firsts = np.array([ring[0] for ring in rings])
    free = np.ones(len(rings), dtype=bool)
    sections: list[list[int]] = []
    for outer in np.argsort(-radii, kind="stable").tolist():
        if not free[outer]:
            continue
        free[outer] = False
        normal, slack = plane_axes(rings[outer])[2], _FLAT * radii[outer]
        near = np.flatnonzero(free & (abs(dot(firsts - centres[outer], normal)) <= slack))
        within = near[surrounds(rings[outer], firsts[near])].tolist()
        inner = [one for one in within if abs(dot(rings[one] - centres[outer], normal)).max() <= slack]
        if not inner or (sections and len(inner) != len(sections[0]) - 1):
            return []
        free[inner] = False
        sections.append([outer, *inner])
    return sorted(sections) if len(sections) > 1 else []


def along_walls(rings: Sequence[Array], sections: list[list[int]]) -> list[int]:
    """The numbers of all rings, section by section, with the rings of one wall at the same place in each."""
    if len(sections[0]) <= 2:
        return [number for section in sections for number in section]
    centres, radii = _measured(rings)

    def traits(section: list[int]) -> Array:
        outer, *inner = section
        return np.column_stack([centres[inner] - centres[outer], radii[inner]]) / radii[outer]

    ordered = sections[:1]
    for section in sections[1:]:
        partners = _in_step(traits(ordered[-1]), traits(section))
        ordered.append([section[0], *(section[1 + partner] for partner in partners)])
    return [number for section in ordered for number in section]


def are_holes(section: Sequence[Array]) -> Mask:
    """Which rings of a section bound a hole: those within an odd number of the others."""
    firsts = np.array([ring[0] for ring in section])
    within = np.array([surrounds(ring, firsts) for ring in section])
    np.fill_diagonal(within, False)
    return within.sum(axis=0) % 2 == 1
