"""Small helpers around Blender itself. They know nothing of σ."""
