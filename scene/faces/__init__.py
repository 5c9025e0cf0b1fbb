"""Bridge and Fill on the meshes in Edit Mode."""
