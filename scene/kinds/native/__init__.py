"""The native form of a σ-curve: a Bézier curve with two shape keys."""
