"""What the mesh tools share: half-edges, the Laplacian, its two solvers, and symmetry."""
