"""The largest inputs that are accepted. `docs/limits.md` lists them for users."""

MAX_BEZIER_POINTS = 4096
MAX_POINTS = 2_000_000
MAX_SPLINES = 200_000
MAX_OBJECTS = 20_000
MAX_PIECES = 2_000_000
MAX_LOOSE_POINTS = 200_000
MAX_SAMPLES = 10_000_000
MAX_BLEND_SPLINES = 1_000
MAX_FOLLOWED = 100_000
MAX_SECTIONS = 1_000
MAX_NET_SIDE = 256
MAX_RESOLUTION = 4096
MAX_TABLE_BYTES = 64 * 2**20

MAX_SPEC_LENGTH = 500
MAX_FORMULA_DEPTH = 48
MAX_EXPONENT = 1000

# Below this, the rounding of Blender's float32 coordinates takes up the whole tolerance.
MIN_TOLERANCE = 1e-6
MAX_TOLERANCE = 0.1

# Blender squares float32 coordinates to measure lengths, which overflows near 1.8e19.
MAX_COORDINATE = 1e18
MIN_SIZE = 1e-18

MAX_RADIUS = 1e9
# Blender's own limit: 60 turns.
MAX_TILT = 376.99

# What the overlay and the σ handle take on in one redraw.
MAX_DRAWN_POINTS = 20_000
MAX_DRAWN_OBJECTS = 50
