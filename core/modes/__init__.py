"""The ways from points to the control polygons of σ-curves."""
