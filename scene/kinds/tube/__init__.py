"""The Tube: a node modifier that comes after any kind of σ-curve."""
