"""Reading points from text tables and GPX files."""
