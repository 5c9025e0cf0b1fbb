"""Patches: a σ-surface over a rectangular net."""
