"""Building node trees from Python expressions."""
