"""Fill: faces for a hole."""
