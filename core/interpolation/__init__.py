"""Derivatives at the knots of an interpolant."""
