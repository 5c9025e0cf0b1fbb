"""What patches and lofts share: control points, settings and faces."""
