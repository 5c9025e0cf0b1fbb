"""Turning a σ-object into something else: a plain one, a baked mesh, or the modifier form."""
