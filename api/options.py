"""The keyword arguments that several functions pass on, typed so that an editor can complete them."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from bpy.types import Collection
from numpy.typing import ArrayLike

Points = ArrayLike | Sequence[ArrayLike]
"""One list of 2D or 3D points, or several of any lengths."""
Flags = bool | Sequence[bool]
"""One flag, or one for each spline."""
Values = float | ArrayLike | Sequence[ArrayLike]
"""One number for each point, shaped like the points, or one for all."""
ModeName = Literal["BEZIER", "SPLINE", "THROUGH", "FAIR", "CORNERS", "PIECES"]
Profile = Literal["CIRCULAR", "SMOOTH"]


class CurveOptions(TypedDict, total=False):
    """The options of `create_curve`, which describes them."""

    sigma: float
    phi: str | None
    basis: str
    mode: ModeName
    cyclic: Flags
    radius: Values | None
    tilt: Values | None
    weight: Values | None
    name: str
    continuity: int
    no_overshoot: bool
    graph: bool
    corner_radius: Values
    corner_profile: Profile
    tolerance: float
    simplify: float | None
    thickness: float
    center: bool
    use_path: bool
    collection: Collection | None
