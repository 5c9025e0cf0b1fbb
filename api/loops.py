"""Tools that move the edge loops of the meshes in Edit Mode."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..core.meshes.flow.arrivals import DEFAULT_ANGLE
from ..core.meshes.flow.flow import Flow
from ..core.meshes.shaping.shaping import Shaping
from ..scene.loops.moving import Restraint, flow_selected, shape_selected


class Flowed(NamedTuple):
    """Counts of vertices: those with a curve to go to, those without, and those that stopped short of a fold."""

    moved: int
    left: int
    held: int


def shape_loops(
    *,
    sigma: float = 1.0,
    phi: str = "cubic",
    basis: str = "bernstein",
    mode: str = "BEZIER",
    spacing: str = "ORIGINAL",
    influence: float = 1.0,
    lock: Sequence[bool] = (False, False, False),
    keep_size: bool = False,
    allow_folds: bool = False,
) -> int:
    """Move the selected edge chains of the meshes in Edit Mode onto their σ-curves, and return how many.

    `mode` is BEZIER, SPLINE, THROUGH, or SMOOTH, which takes out wobble and keeps the shape. `spacing` is ORIGINAL
    or EVEN. `lock` keeps each mesh's own X, Y or Z. `keep_size` keeps each ring's centre and mean radius. A vertex
    stops short of turning a face over, unless `allow_folds`.
    """
    shaping = Shaping(sigma, phi, basis, mode, spacing, keep_size)
    return shape_selected(shaping, Restraint(influence, lock, allow_folds)).done


def flow_loops(
    *,
    direction: Literal["ACROSS", "ALONG"] = "ACROSS",
    sigma: float = 1.0,
    spacing: str = "ORIGINAL",
    angle: float = DEFAULT_ANGLE,
    stop_at_sharp: bool = True,
    fade: int = 0,
    influence: float = 1.0,
    lock: Sequence[bool] = (False, False, False),
    allow_folds: bool = False,
) -> Flowed:
    """Move the selected loops onto curves that their unselected neighbours give: straight at σ = 0, round at 1.

    ACROSS uses the edge lines that cross each loop. ALONG rebuilds each chain between its ends. No curve is carried
    over a turn of more than `angle` radians or, with `stop_at_sharp`, over an edge marked sharp. The move fades out
    over `fade` edges toward each end of a chain. The other options are those of `shape_loops`.
    """
    flow = Flow(direction, sigma, spacing, angle, stop_at_sharp, fade)
    moved, selected, held = flow_selected(flow, Restraint(influence, lock, allow_folds))
    return Flowed(moved, selected - moved, held)
