"""Editing control points as the vertices of a temporary mesh, the cage."""
