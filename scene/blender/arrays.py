"""Blender's collections and matrices as NumPy arrays."""

from typing import cast

import numpy as np
from bpy.types import FloatAttribute, Mesh, Object, PointCloud, bpy_prop_collection
from numpy.typing import DTypeLike, NDArray

from ...core.checks import Array


def read(collection: bpy_prop_collection, name: str, width: int = 1, dtype: DTypeLike = np.float32) -> NDArray:
    """One property of every item, with shape (n,) or (n, width)."""
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def read_attribute(mesh: Mesh | PointCloud, name: str, dtype: DTypeLike, count: int = 0, width: int = 1) -> NDArray:
    """An attribute's values, or `count` zeros: Blender leaves out an attribute that is all zero."""
    found = cast(FloatAttribute | None, mesh.attributes.get(name))
    if not found:
        return np.zeros((count, width) if width > 1 else count, dtype)
    return read(found.data, "vector" if found.data_type in ("FLOAT2", "FLOAT_VECTOR") else "value", width, dtype)


def transformed(matrix: Array, points: Array) -> Array:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def world_matrix(obj: Object) -> Array:
    """Blender does not update that of an object which is disabled, excluded or in no scene."""
    if obj.constraints or obj.parent_type != "OBJECT" or obj.is_evaluated or obj.visible_get():
        return np.array(obj.matrix_world, dtype=np.float64)
    own = np.array(obj.matrix_basis, dtype=np.float64)
    return world_matrix(obj.parent) @ np.array(obj.matrix_parent_inverse) @ own if obj.parent else own


def to_world(obj: Object, points: Array) -> Array:
    return transformed(world_matrix(obj), points)


def mean_scale(matrix: Array) -> float:
    """How much a matrix enlarges things, on average over the axes."""
    return float(np.linalg.norm(matrix[:3, :3], axis=0).mean())


def split_shear(matrix: Array) -> tuple[Array, Array]:
    """Two factors: a transform that an object can have, and the shear that it cannot. The XY plane stays in itself."""
    turn, rest = np.linalg.qr(matrix[:3, :3])
    sizes, plain, shear = rest.diagonal(), matrix.copy(), np.eye(4)
    if sizes.all() and abs(rest / sizes[:, None] - np.eye(3)).max() > 1e-5:
        plain[:3, :3], shear[:3, :3] = turn * sizes, rest / sizes[:, None]
    return plain, shear
