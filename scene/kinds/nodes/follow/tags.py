"""The tags by which followed vertices are known, whatever happens to their numbers.

A tag is held twice. Blender blends the integer attribute `TAG` where it makes a vertex between others, as Bevel does.
The attribute `ROOT` is a pair of integers, which Bevel only copies. So a vertex is looked for by its root, and it is
*exact*, not something made from the followed vertex, if the two agree. The pair's second number is a stamp of the
vertex's position, which tells it from its copies after an edit.
"""

from typing import cast

import numpy as np
from bpy.types import IntAttribute, Mesh
from numpy.typing import ArrayLike

from .....core.checks import Indices
from ....blender.arrays import read, read_attribute
from ....common.record import KEY

TAG = f"{KEY}_tag"
ROOT = f"{KEY}_root"
# A tag times four, plus the number of its source, is a whole number that float32 holds.
MAX_TAG = 2**22 - 1
_TYPES = {TAG: "INT", ROOT: "INT32_2D"}


def _attribute(mesh: Mesh, name: str) -> IntAttribute | None:
    found = cast(IntAttribute | None, mesh.attributes.get(name))
    return found if found and (found.data_type, found.domain) == (_TYPES[name], "POINT") else None


def _read(mesh: Mesh, name: str) -> Indices:
    width = 2 if name == ROOT else 1
    if found := _attribute(mesh, name):
        return read(found.data, "value", width, np.int32)
    return np.zeros((len(mesh.vertices), 2) if name == ROOT else len(mesh.vertices), np.int32)


def _write(mesh: Mesh, name: str, values: Indices) -> None:
    """Leave the mesh alone if it has these values, as a change makes all its followers evaluate again."""
    if not _attribute(mesh, name):
        if name in mesh.attributes:
            mesh.attributes.remove(mesh.attributes[name])
        mesh.attributes.new(name, _TYPES[name], "POINT")  # type: ignore[arg-type]
    if not np.array_equal(_read(mesh, name), values):
        _attribute(mesh, name).data.foreach_set("value", values.ravel())
        mesh.update_tag()


def _stamps(mesh: Mesh, vertices: Indices) -> Indices:
    """A hash of the bits of each vertex's position."""
    bits = read_attribute(mesh, "position", np.float32, width=3)[vertices].view(np.int32).astype(np.int64)
    return bits @ np.array([1, 1009, 1_000_003], np.int64) % (2**31 - 1)


def has_roots(mesh: Mesh) -> bool:
    """A mesh that version 1.1 has tagged has none."""
    return _attribute(mesh, ROOT) is not None


def of(mesh: Mesh) -> Indices:
    """The tag by which the nodes know each vertex, or 0."""
    return _read(mesh, ROOT)[:, 0] if has_roots(mesh) else _read(mesh, TAG)


def adopt(mesh: Mesh) -> None:
    """Give roots to the tags that version 1.1 has put on the mesh."""
    tags, roots = _read(mesh, TAG), _read(mesh, ROOT)
    rootless = (roots[:, 0] == 0) & ~np.isin(tags, roots[:, 0])
    roots[rootless, 0] = tags[rootless]
    _write(mesh, ROOT, roots)
    settle(mesh)


def settle(mesh: Mesh) -> None:
    """Take each tag from the copies of its vertex, which Duplicate, Extrude and Subdivide leave behind.

    The nodes take the first vertex with a tag, but a copy comes first if it fills the place of a deleted vertex. The
    original is the exact one that is still where it was stamped, or failing that the first. Where no vertex is exact,
    as after a bevel, all keep the tag.
    """
    tags, roots = _read(mesh, TAG), _read(mesh, ROOT)
    marked = np.flatnonzero(roots[:, 0])
    root, old_stamp = roots[marked].T
    stamp = _stamps(mesh, marked)
    is_exact = tags[marked] == root
    best_first = np.lexsort((marked, stamp != old_stamp, ~is_exact))
    best = best_first[np.unique(root[best_first], return_index=True)[1]]
    originals = best[is_exact[best]]
    is_copy = np.isin(root, root[originals])
    is_copy[originals] = False

    if not is_copy.any() and np.array_equal(stamp, old_stamp):
        return
    roots[marked, 1] = stamp
    tags[marked[is_copy]] = roots[marked[is_copy]] = 0
    _write(mesh, TAG, tags)
    _write(mesh, ROOT, roots)


def add(mesh: Mesh, vertices: ArrayLike) -> Indices:
    """Give each of these vertices a tag that is its alone, unless it has one. Returns the tags of all vertices."""
    if has_roots(mesh):
        settle(mesh)
    else:
        adopt(mesh)
    tags, roots = _read(mesh, TAG), _read(mesh, ROOT)
    has_own = (tags != 0) & (tags == roots[:, 0])
    new = np.unique(vertices)
    new = new[~has_own[new]]
    taken = np.union1d(tags[tags != 0], roots[roots[:, 0] != 0, 0])
    # Scattered, so that the mean of two tags, which Subdivision may give a new vertex, is seldom a third.
    drawn = 1 + np.random.default_rng().choice(MAX_TAG, min(len(new) + len(taken), MAX_TAG), replace=False)
    tags[new] = roots[new, 0] = drawn[~np.isin(drawn, taken)][: len(new)]
    roots[new, 1] = _stamps(mesh, new)
    _write(mesh, TAG, tags)
    _write(mesh, ROOT, roots)
    return tags
