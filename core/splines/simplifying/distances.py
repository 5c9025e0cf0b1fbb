"""How far a curve and a trace are from each other, both ways.

A *cut* is where two segments meet, or an end. Each has a station, so a segment is matched with its own stretch of the
trace, however often they cross. A *place* on the curve is a segment's number plus its t. A sample's *foot* is the
place nearest to it, and the *probes* are evenly spread places.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...blending.bernstein import bernstein_rows
from ...checks import Array, Indices
from ...geometry.vectors import dot, norm, ratio
from .trace import Trace

# Probes for each degree of a segment. The first is about three on each swing of the error, which is enough to steer
# by. The second misses the top of a swing by under a hundredth.
PROBES, FINE_PROBES = 4, 16


class Match(NamedTuple):
    """For each foot and then each probe: its place, its segment, its miss and distance, and the curve's velocity.

    `faults` are those distances, or how far the trace's further values are from changing evenly between the cuts, if
    that is more. `errors` has the largest fault of each segment.
    """

    places: Array
    owners: Indices
    misses: Array
    distances: Array
    velocities: Array
    faults: Array
    errors: Array


def segment_at(places: Array, count: int) -> Indices:
    return np.minimum(places.astype(np.intp), count - 1)


def evaluate(segments: Array, places: Array) -> tuple[Array, Array]:
    """The points and the velocities of segments (m, k, d) at these places."""
    numbers, degree = segment_at(places, len(segments)), segments.shape[1] - 1
    t = places - numbers
    # The last step of de Casteljau's scheme gives both. With the places last, NumPy's inner loops are long.
    own, rows = segments.transpose(1, 2, 0).take(numbers, axis=2), bernstein_rows(degree - 1, t)
    early, late = np.einsum("kn,kdn->dn", rows, own[:-1]), np.einsum("kn,kdn->dn", rows, own[1:])
    late -= early
    return (early + t * late).T, degree * late.T


@lru_cache(maxsize=128)
def probe_rows(degree: int, probes: int = PROBES) -> tuple[Array, Array, Array]:
    """The t of a segment's probes, and the matrices that give their points and velocities."""
    t = (np.arange(degree * probes) + 0.5) / (degree * probes)
    return t, bernstein_rows(degree, t).T, bernstein_rows(degree, t, 1).T


def _feet(segments: Array, trace: Trace, stations: Array, speeds: Array) -> Array:
    """Start at the same share of the segment's length, and take short steps toward the nearest place."""
    count, degree = len(segments), segments.shape[1] - 1
    speeds = speeds + 1e-30
    steps = speeds * (np.diff(stations) / speeds.sum(axis=1))[:, None]
    feet = np.interp(trace.stations, np.append(0, steps.cumsum()), np.arange(steps.size + 1) / speeds.shape[1])
    # A long step could cross to the other side of a hairpin.
    reach = 0.3 / degree
    for _ in range(2):
        points, velocities = evaluate(segments, feet)
        moves = ratio(dot(trace.points - points, velocities), dot(velocities, velocities))
        feet = (feet + moves.clip(-reach, reach)).clip(0, count)
    feet[0], feet[-1] = 0, count
    return feet


def match(segments: Array, trace: Trace, stations: Array, probes: int = PROBES) -> Match:
    """Measure segments (m, k, d) whose cuts are at these stations."""
    count, order, width = segments.shape
    t, point_rows, velocity_rows = probe_rows(order - 1, probes)
    probe_velocities = velocity_rows @ segments
    feet = _feet(segments, trace, stations, norm(probe_velocities))
    points, velocities = evaluate(segments, feet)

    # A probe is measured against the edge whose ends have their feet on either side of it. If the curve between those
    # feet is near the edge, then all of the edge is near the curve too.
    places = (np.arange(count)[:, None] + t).ravel()
    stops = np.maximum.accumulate(feet).searchsorted(places)
    starts = trace.points.take(stops - 1, axis=0)
    edges = trace.points.take(stops, axis=0) - starts
    offsets = (point_rows @ segments).reshape(-1, width) - starts
    shares = ratio(dot(offsets, edges), dot(edges, edges)).clip(0, 1)

    # A sample is the fault of the segment that has its station, even where its foot has strayed to the next.
    owners = np.append(stations[1:-1].searchsorted(trace.stations), np.arange(count).repeat(len(t)))
    places = np.concatenate([feet, places])
    misses = np.concatenate([points - trace.points, offsets - shares[:, None] * edges])
    velocities = np.concatenate([velocities, probe_velocities.reshape(-1, width)])
    distances = norm(misses)
    faults, errors = distances.copy(), np.zeros(count)
    for values in trace.values.T:
        even = np.interp(trace.stations, stations, np.interp(stations, trace.stations, values))
        faults[: len(feet)] = np.maximum(faults[: len(feet)], abs(values - even))
    np.maximum.at(errors, owners, faults)
    return Match(places, owners, misses, distances, velocities, faults, errors)
