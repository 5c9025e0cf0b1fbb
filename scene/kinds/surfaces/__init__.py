"""Patches and lofts: quad meshes with driven shape keys."""
