"""The tools that change meshes in Edit Mode."""
