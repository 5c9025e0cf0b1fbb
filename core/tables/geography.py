"""Longitude and latitude as metres on a flat map: an azimuthal equidistant projection."""

import numpy as np

from ..checks import Array
from ..geometry.vectors import norm, unit

# The WGS 84 ellipsoid, which GPS uses: its radius at the equator in metres, and its squared eccentricity.
_RADIUS = 6_378_137.0
_ECCENTRICITY = 6.69437999014e-3


def _upward(degrees: Array) -> Array:
    longitude, latitude = np.radians(degrees).T
    return np.stack([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1)


def _on_ellipsoid(up: Array) -> Array:
    """The points where the surface faces these ways, from the Earth's centre."""
    return _RADIUS * up * [1, 1, 1 - _ECCENTRICITY] / np.sqrt(1 - _ECCENTRICITY * up[..., 2:] ** 2)


def are_on_earth(degrees: Array) -> bool:
    return bool((abs(degrees) <= [360, 90]).all())


def projected(degrees: Array) -> tuple[Array, Array]:
    """Metres east and north for longitudes and latitudes (n, 2), and the longitude and latitude of their middle.

    Each point keeps its direction and its distance over the ground from that middle.
    """
    up = _upward(degrees)
    x, y, z = up.min(axis=0) + up.max(axis=0)
    longitude = np.arctan2(y, x)
    middle = np.degrees([longitude, np.arctan2(z, np.hypot(x, y))])
    zenith, east = _upward(middle), np.array([-np.sin(longitude), np.cos(longitude), 0.0])
    chords = _on_ellipsoid(up) - _on_ellipsoid(zenith)
    # An arc is longer than its chord by (a/2) / sin(a/2), where a is the angle between its ends' verticals.
    half_angles = np.arcsin(np.minimum(norm(up - zenith) / 2, 1))
    distances = norm(chords) / np.sinc(half_angles / np.pi)
    directions = unit(chords @ np.column_stack([east, np.cross(zenith, east)]))
    return directions * distances[:, None], middle
