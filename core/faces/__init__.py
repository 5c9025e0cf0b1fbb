"""New faces for a mesh: Bridge and Fill."""
