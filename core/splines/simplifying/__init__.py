"""Fitting few control points to many samples."""
