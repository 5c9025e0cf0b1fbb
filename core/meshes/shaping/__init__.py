"""Shape Loops: edge chains on their own σ-curves."""
