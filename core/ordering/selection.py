"""From the selected vertices of one or more meshes to ordered point lists."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array, Indices, Progress, as_choice, as_finite, check_count, no_progress
from ..limits import MAX_POINTS
from .chains import edge_chains
from .short_path import short_path

ORDERS = {
    "AUTO": "The clicks if they cover the selection, else the edges, else a short path",
    "CLICKS": "In the order that the vertices were clicked",
    "EDGES": "Along the selected edges, with one spline for each chain or loop",
    "PATH": "Along a short path through the vertices",
}
_HOW = {"CLICKS": "in click order", "EDGES": "along the edges", "PATH": "along a short path"}


@dataclass(frozen=True)
class Selection:
    """One mesh's selected vertices (n, 3), with its selected edges (m, 2) and its clicks as indices into them."""

    points: Array
    edges: Indices
    clicks: Indices


@dataclass(frozen=True)
class Ordered:
    """Point lists, whether each is closed, how they were ordered (in words), and how many vertices none uses.

    `numbers` has the same lists as places among the selected vertices of all meshes, one mesh after another.
    """

    lists: list[Array]
    closed: list[bool]
    how: str
    left_out: int
    numbers: list[Indices]


def order_selection(meshes: list[Selection], order: str = "AUTO", progress: Progress = no_progress) -> Ordered:
    """Order the selection. Clicks are known within each mesh only, and are joined in the order of `meshes`."""
    order = as_choice(order, "order", ORDERS)
    meshes = [mesh for mesh in meshes if len(mesh.points)]
    total = sum(len(mesh.points) for mesh in meshes)
    if total < 2:
        raise ValueError(f"Select at least 2 vertices, not {total}")
    check_count(total, MAX_POINTS, "selected vertices")
    points = as_finite(np.concatenate([mesh.points for mesh in meshes]), "The selected vertices")
    clicked = sum(len(mesh.clicks) for mesh in meshes)
    has_edges = any(len(mesh.edges) for mesh in meshes)
    numbers = np.split(np.arange(total), np.cumsum([len(mesh.points) for mesh in meshes])[:-1])
    placed, loose = list(zip(meshes, numbers, strict=True)), np.empty(0, np.intp)
    if order == "AUTO":
        order = "CLICKS" if clicked == total else "EDGES" if has_edges else "PATH"
        # A mesh that offers loose vertices only still counts beside one that offers edges.
        loose = np.concatenate([loose, *(own for mesh, own in placed if not len(mesh.edges))])

    how = _HOW[order]
    if order == "CLICKS":
        if clicked < 2:
            raise ValueError("There is no click order: Shift-click at least 2 vertices, one by one")
        found, used = [(np.concatenate([own[mesh.clicks] for mesh, own in placed]), False)], clicked
    elif order == "PATH":
        found, used = [(short_path(points, progress), False)], total
    elif not has_edges:
        raise ValueError("No edges are selected: select some, or choose another order")
    else:
        found = [(own[vertices], closed) for mesh, own in placed for vertices, closed in edge_chains(mesh.edges)]
        used = sum(len(np.unique(mesh.edges)) for mesh in meshes)
        if len(loose) >= 2:
            found.append((loose[short_path(points[loose], progress)], False))
            used, how = used + len(loose), f"{how} and {_HOW['PATH']}"
    kept = [(one, closed) for one, closed in found if (points[one] != points[one[0]]).any()]
    if not kept:
        raise ValueError("The selected vertices are all at the same position")
    chains = [one for one, _ in kept]
    left_out = total - used + sum(len(one) for one, _ in found) - sum(map(len, chains))
    return Ordered([points[one] for one in chains], [closed for _, closed in kept], how, left_out, chains)


def loft_sections(meshes: list[Selection]) -> tuple[list[Array], list[bool]]:
    """Each chain, ring and lone vertex, and whether it is closed."""
    found = []
    for mesh in meshes:
        edges_at = np.bincount(mesh.edges.ravel(), minlength=len(mesh.points))
        if edges_at.max(initial=0) > 2:
            raise ValueError("The selected edges branch: select separate chains or rings, with no edges between them")
        found += [(mesh.points[vertices], closed) for vertices, closed in edge_chains(mesh.edges)]
        found += [(point[None], False) for point in mesh.points[edges_at == 0]]
    return [points for points, _ in found], [closed for _, closed in found]
