"""Putting selected vertices in order."""
