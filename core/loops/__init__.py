"""Moving the vertices of edge loops."""
