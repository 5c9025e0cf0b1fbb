"""The ways from points to the control polygons of σ-curves.

Settings, the stored record, the operators, the panel and the property tests all follow from `MODES`.
"""

from .bezier import BEZIER
from .bspline import SPLINE
from .corners import CORNERS
from .fair import FAIR
from .pieces import PIECES
from .through import THROUGH

# Add new ones last: Blender stores an operator's choice by its place.
MODES = {"BEZIER": BEZIER, "SPLINE": SPLINE, "THROUGH": THROUGH, "FAIR": FAIR, "CORNERS": CORNERS, "PIECES": PIECES}
