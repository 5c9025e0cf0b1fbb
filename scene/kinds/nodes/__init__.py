"""The Geometry Nodes form of a σ-curve."""
