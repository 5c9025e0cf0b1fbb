"""Lengths and distances, and the σ that meets one."""
