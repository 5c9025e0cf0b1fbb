"""The control polygons of cables and bundles."""
