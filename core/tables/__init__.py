"""Reading points from text tables."""
