"""The blending functions: φ, the base systems, and the text and functions that name them."""
