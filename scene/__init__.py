"""Blender's data to and from arrays. `kinds.find` gives the one interface to any σ-object."""
