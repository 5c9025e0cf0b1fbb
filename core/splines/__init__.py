"""The splines of a curve object: their control polygons and settings, and the tools that make them."""
