"""From control polygons and settings to the cubic splines that Blender holds."""
