"""Tools that add faces to the meshes in Edit Mode."""

from ..scene.loops.bridging import bridge_selected


def bridge(*, segments: int = 0, sigma: float = 1.0, twist: int = 0) -> int:
    """Add faces between the two selected borders of each mesh in Edit Mode, select them, and return how many.

    The borders are two rings or two open chains, of any counts. At σ = 1 the bridge leaves each along its faces, and
    at σ = 0 it is straight. With `segments` at 0, the new faces are about as long as those beside them. `twist` turns
    the match between two rings by that many vertices.
    """
    return bridge_selected(segments, sigma, twist)
