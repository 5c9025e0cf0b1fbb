"""The Sigma Bézier node group."""
