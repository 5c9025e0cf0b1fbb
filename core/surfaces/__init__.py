"""Grids of points for surfaces."""
