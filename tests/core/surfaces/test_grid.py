import numpy as np
import pytest
from sigma_bezier.core.surfaces.patches.quad_grid import quad_grid


def quads(grid):
    return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1).reshape(-1, 4).tolist()


def wound(faces):
    return {tuple(np.roll(face, -np.argmin(face))) for face in faces}


NET = np.arange(25).reshape(5, 5)
FACES = quads(NET)


@pytest.mark.parametrize("shape", [(2, 2), (2, 7), (4, 4), (30, 11)])
def test_faces_in_any_order_give_their_grid_and_winding(rng, shape):
    for _ in range(5):
        net = 3 * rng.permutation(np.prod(shape)).reshape(shape)
        faces = [np.roll(face, rng.integers(4)).tolist() for face in rng.permutation(quads(net))]
        grid = quad_grid(faces)
        assert sorted(grid.shape) == sorted(shape) and wound(quads(grid)) == wound(faces)


@pytest.mark.parametrize("flipped", [0, 5])
def test_one_flipped_face_is_outvoted(flipped):
    faces = [face[::-1] if index == flipped else face for index, face in enumerate(FACES)]
    assert wound(quads(quad_grid(faces))) == wound(FACES)


@pytest.mark.parametrize(
    ("faces", "message"),
    [
        ([], "No faces"),
        ([*FACES, (0, 1, 30)], "triangles or n-gons: 1"),
        ([(0, 1, 2, 3, 4)], "triangles or n-gons"),
        ([FACES[0], FACES[2]], "islands"),
        ([FACES[0], FACES[5]], "islands"),
        ([(0, 1, 2, 3), (0, 3, 4, 5), (0, 5, 6, 1)], "Vertex 0 is a pole: 3"),
        ([(0, 1 + k, 6 + k, 1 + (k + 1) % 5) for k in range(5)], "pole: 5"),
        (FACES[:5] + FACES[6:], "hole"),
        (FACES[1:5] + FACES[6:], "hole"),
        (FACES[1:], "not a rectangle"),
        (FACES[:1] + FACES[2:], "not a rectangle"),
        ([(30, *FACES[1][1:]), *FACES[:1], *FACES[2:]], "slit"),
        (quads(NET[[0, 1, 2, 3, 0]]), "tube"),
        (quads(NET[[0, 1, 2, 3, 0]][:, [0, 1, 2, 0]]), "tube"),
        (quads(np.vstack([NET, NET[:1, ::-1]])), "tube"),
        ([*FACES, (6, 7, 30, 31)], "share one edge"),
    ],
)
def test_any_other_selection_is_told_what_is_wrong(faces, message):
    with pytest.raises(ValueError, match=message):
        quad_grid(faces)
