"""Moving vertices as a few morph targets, by principal component analysis, and their weights as a few keys."""

from typing import NamedTuple

import numpy as np

from ..arrays import blocks
from ..checks import Array, Indices
from ..geometry.polylines import douglas_peucker
from ..geometry.vectors import norm

MAX_TARGETS = 256

# The targets may use this share of the allowed error. Dropped keys use what the targets leave.
_TARGET_SHARE = 0.9


class Morphs(NamedTuple):
    """Frame f is `basis + Σ weights[f, k] offsets[k]`.

    Attributes:
        basis: The vertices with all weights at 0, shaped (vertices, 3).
        offsets: What each target adds, shaped (targets, vertices, 3).
        weights: Shaped (frames, targets). Each column spans [0, 1].
        keys: For each target, the frames whose weights are needed, with straight lines between them.
    """

    basis: Array
    offsets: Array
    weights: Array
    keys: list[Indices]


def fit_morphs(shapes: Array, error: float) -> Morphs:
    """The fewest principal components of `shapes`, (frames, vertices, 3), that keep each vertex within `error`."""
    mean = shapes.mean(axis=0, dtype=np.float64)
    moves = (shapes - mean).reshape(len(shapes), -1)
    timings = _timings(moves)
    directions = timings.T @ moves
    count, used = _fewest(moves, timings, directions, _TARGET_SHARE * error)
    timings, directions = timings[:, :count], directions[:count].reshape(count, *mean.shape)
    # A component's sign is free. With this one, the basis is on the side of the first frame.
    signs = np.where(2 * timings[0] > timings.min(axis=0) + timings.max(axis=0), -1.0, 1.0)
    timings, directions = timings * signs, directions * signs[:, None, None]
    low, span = timings.min(axis=0), np.ptp(timings, axis=0)
    weights, offsets = (timings - low) / span, directions * span[:, None, None]
    keys = [
        needed_keys(column, (error - used) / count / norm(offset).max())
        for column, offset in zip(weights.T, offsets, strict=True)
    ]
    return Morphs(mean + np.tensordot(low, directions, 1), offsets, weights, keys)


def _timings(moves: Array) -> Array:
    """The leading left singular vectors. The smaller Gram matrix gives them with far less work than a full SVD."""
    if moves.shape[0] <= moves.shape[1]:
        return np.linalg.eigh(moves @ moves.T)[1][:, ::-1][:, :MAX_TARGETS].copy()
    return np.linalg.qr(moves @ np.linalg.eigh(moves.T @ moves)[1][:, ::-1][:, :MAX_TARGETS])[0]


def _fewest(moves: Array, timings: Array, directions: Array, error: float) -> tuple[int, float]:
    """How many components meet `error`, and the largest distance that they leave."""

    def misses(frames: slice, count: int) -> Array:
        rest = moves[frames] - timings[frames, :count] @ directions[:count]
        return norm(rest.reshape(len(rest), -1, 3)).max(axis=1)

    worst = 0
    for count in range(len(directions) + 1):
        # The frame that was worst last time mostly fails again, which saves a pass over all of them.
        if misses(slice(worst, worst + 1), count)[0] <= error:
            found = np.concatenate([misses(frames, count) for frames in blocks(*moves.shape)])
            worst = int(found.argmax())
            if found[worst] <= error:
                return count, float(found[worst])
    raise ValueError(f"The motion needs over {MAX_TARGETS} morph targets: raise the tolerance or bake fewer frames")


def needed_keys(values: Array, error: float) -> Indices:
    """Indices into evenly spaced `values`, both ends among them, whose polyline stays within `error` of all."""

    def misses(first: int, last: int) -> Array:
        return abs(values[first : last + 1] - np.linspace(values[first], values[last], last - first + 1))

    return np.array(douglas_peucker(len(values), misses, error), dtype=np.intp)


def split_transforms(matrices: Array) -> tuple[Array, Array, Array]:
    """Rotations, scales and shears with `matrices[f] = rotations[f] @ diag(scales[f]) @ shears[f]`, for (n, 3, 3).

    A keyed transform holds no shear, so that part must go into the vertices. It is the identity where there is none.
    """
    left, sizes, right = np.linalg.svd(matrices)
    # A flattened axis may point either way, and must not pass for a mirror.
    flat = sizes[:, 2] <= 1e-12 * sizes[:, 0]
    left[flat & (np.linalg.det(left @ right) < 0), :, 2] *= -1
    rotations = left @ right
    rotations[np.linalg.det(rotations) < 0, :, 0] *= -1
    stretches = rotations.transpose(0, 2, 1) @ matrices
    scales = np.einsum("fii->fi", stretches)
    shears = np.tile(np.eye(3), (len(matrices), 1, 1))
    np.divide(stretches, scales[..., None], out=shears, where=(np.abs(scales) > 1e-9 * sizes[:, :1])[..., None])
    return rotations, scales, shears
