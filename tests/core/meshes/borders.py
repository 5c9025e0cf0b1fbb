"""The surroundings that Bridge and Fill take, from grids of points."""

import numpy as np
from sigma_bezier.core.meshes.surroundings import Border, Surroundings


def lathed(radii, heights, count=16):
    """A ring for each radius and height. Either may vary around the ring."""
    turns = np.arange(count) * 2 * np.pi / count
    radii, heights = (np.reshape(values, (len(values), -1)) for values in (radii, heights))
    return np.stack(np.broadcast_arrays(radii * np.cos(turns), radii * np.sin(turns), heights), axis=-1)


def surroundings(*grids):
    """The last ring of each grid (rings, n, 3) is a border. Reversing a grid's columns flips its faces."""
    points = [grid[-1] for grid in grids]
    rim = sum(map(len, points))
    faces, borders, start = [], [], 0
    for grid in grids:
        count, taken = grid.shape[1], sum(map(len, points))
        border = start + np.arange(count)
        table = np.vstack([taken + np.arange(grid[:-1, :, 0].size).reshape(-1, count), border])
        beside = np.roll(table, -1, axis=1)
        faces.append(np.stack([table[:-1], beside[:-1], beside[1:], table[1:]], axis=-1).reshape(-1, 4))
        points.append(grid[:-1].reshape(-1, 3))
        borders.append(Border(border, True, True))
        start += count
    return Surroundings(np.vstack(points), np.vstack(faces), borders, np.zeros(rim, bool))


def _open_sides(patch):
    """The sides of the new faces that no new face runs back along."""
    sides = {(a, b) for face in patch.faces.tolist() for a, b in zip(face, face[1:] + face[:1], strict=True) if a != b}
    return {side for side in sides if side[::-1] not in sides}


def assert_closes(around, patch):
    """The new faces run once along every border, and have no other open side."""
    assert _open_sides(patch) == {tuple(edge) for border in around.borders for edge in border.edges.tolist()}
