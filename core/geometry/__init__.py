"""Vectors, arcs and polylines, and the arithmetic that nodes can trace. Nothing here knows of φ or a base system."""
