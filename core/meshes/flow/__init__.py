"""Flow Loops: edge loops that follow the surface around them."""
