"""Control points and cables that stay on the vertices of meshes."""
