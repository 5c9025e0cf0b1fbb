"""Bridge: faces between two borders."""
