"""Tools that change the meshes in Edit Mode."""

from collections.abc import Sequence

from ..core.fitting.settings import Settings
from ..scene import loops


def shape_loops(
    *,
    sigma: float = 1.0,
    phi: str = "cubic",
    basis: str = "bernstein",
    mode: str = "BEZIER",
    spacing: str = "ORIGINAL",
    influence: float = 1.0,
    lock: Sequence[bool] = (False, False, False),
) -> int:
    """Move the selected edge chains of the meshes in Edit Mode onto their σ-curves, and return how many.

    `spacing` is ORIGINAL or EVEN. `lock` keeps each mesh's own X, Y or Z.
    """
    return loops.shape_selected(sigma, Settings(phi, basis, mode, tolerance=1e-5), spacing, influence, lock)
