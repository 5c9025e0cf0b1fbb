import numpy as np
import pytest
from scipy.linalg import svd
from scipy.spatial.transform import Rotation
from sigma_bezier.core.baking.morphs import MAX_TARGETS, fit_morphs, needed_keys, split_transforms


def played(morphs):
    """The frames that a player makes of the kept keys."""
    frames = np.arange(len(morphs.weights))
    shapes = np.tile(morphs.basis, (len(frames), 1, 1))
    for kept, weights, offset in zip(morphs.keys, morphs.weights.T, morphs.offsets, strict=True):
        shapes += np.interp(frames, kept, weights[kept])[:, None, None] * offset
    return shapes


def curling(frames, vertices):
    angles = np.linspace(0.1, 9, frames)[:, None] * np.linspace(0, 1, vertices)
    return np.stack([np.cos(angles), np.sin(angles), angles / 9], axis=-1)


@pytest.mark.parametrize("error", [0.3, 1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("size", [(40, 100), (200, 12)])
def test_the_error_is_met_and_fewer_components_would_not_do(size, error):
    shapes = curling(*size) + 1000
    morphs = fit_morphs(shapes, error)
    assert np.linalg.norm(played(morphs) - shapes, axis=-1).max() <= error
    assert (morphs.weights.min(axis=0) == 0).all()
    assert (morphs.weights.max(axis=0) == 1).all()
    left, sizes, right = svd((shapes - shapes.mean(axis=0)).reshape(size[0], -1), full_matrices=False)
    for count in range(len(morphs.offsets)):
        rest = (left[:, count:] * sizes[count:]) @ right[count:]
        assert np.linalg.norm(rest.reshape(shapes.shape), axis=-1).max() > 0.9 * error


def test_a_blend_of_two_shapes_is_one_target_from_the_first_to_the_second():
    first, second = np.random.default_rng(1).normal(size=(2, 30, 3))
    blend = np.interp(np.arange(50), [0, 10, 30, 49], [0, 1, 1, 0.25])
    morphs = fit_morphs(first + blend[:, None, None] * (second - first), 1e-6)
    np.testing.assert_allclose(morphs.basis, first, atol=1e-12)
    np.testing.assert_allclose(morphs.offsets, [second - first], atol=1e-12)
    assert morphs.keys[0].tolist() == [0, 10, 30, 49]


@pytest.mark.parametrize("frames", [1, 2, 50])
def test_a_still_shape_needs_no_target(frames):
    shape = curling(1, 5)
    morphs = fit_morphs(shape.repeat(frames, axis=0), 1e-6)
    assert morphs.offsets.shape == (0, 5, 3)
    np.testing.assert_allclose(morphs.basis, shape[0])


def test_noise_is_refused():
    with pytest.raises(ValueError, match=f"over {MAX_TARGETS} morph targets"):
        fit_morphs(np.random.default_rng(2).normal(size=(300, 120, 3)), 1e-3)


def test_a_jump_keeps_the_keys_on_both_sides():
    assert needed_keys(np.repeat([0.0, 1.0], 10), 1e-9).tolist() == [0, 9, 10, 19]
    assert needed_keys(np.ones(1), 0).tolist() == [0]


def test_transforms_split_with_shear_only_where_there_is_some():
    rng = np.random.default_rng(3)
    scales = np.array([[1, 1, 1], [2, 3, 0.5], [1, -2, 1], [-1, -1, -1], [0, 1, 2], [1, 0, 0], [0, 0, 0]] * 5)
    plain = Rotation.from_rotvec(rng.normal(size=(len(scales), 3))).as_matrix() * scales[:, None]
    matrices = np.concatenate([plain, rng.normal(size=(20, 3, 3))])
    rotations, found, shears = split_transforms(matrices)
    np.testing.assert_allclose(rotations * found[:, None] @ shears, matrices, atol=1e-12)
    np.testing.assert_allclose(Rotation.from_matrix(rotations).as_matrix(), rotations, atol=1e-12)
    np.testing.assert_allclose(np.abs(found[: len(plain)]), np.abs(scales), atol=1e-12)
    assert np.abs(shears[: len(plain)] - np.eye(3)).max() < 1e-12
