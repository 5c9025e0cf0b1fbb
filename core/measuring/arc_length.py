"""Arc length by adaptive Gauss-Lobatto quadrature, and its inverse."""

import numpy as np
from numpy.polynomial.legendre import Legendre

from ..arrays import blocks
from ..blending.segments import Segments
from ..checks import Array, Indices
from ..geometry.vectors import norm
from .roots import invert

# Lobatto's rule samples the ends of a panel, so it sees a cusp beside an end that Gauss's nodes would step over.
_ORDER = 11
_LEGENDRE = Legendre.basis(_ORDER - 1)
_ROOTS = np.concatenate([[-1.0], np.sort(_LEGENDRE.deriv().roots().real), [1.0]])
_NODES, _WEIGHTS = (_ROOTS + 1) / 2, 1 / (_ORDER * (_ORDER - 1) * _LEGENDRE(_ROOTS) ** 2)
_MAX_HALVINGS = 40


class ArcLength:
    """The lengths of segments at one σ. `accuracy` bounds each panel's error, relative to its segment's length."""

    def __init__(self, segments: Segments, sigma: float, accuracy: float = 1e-13) -> None:
        self._segments, self._sigma = segments, sigma
        # Two cusps close together can hide between nodes, so higher accuracy starts from finer panels.
        index, start, stop = segments.spans(int(np.ceil(segments.detail * (1 if accuracy < 1e-9 else 1 / 16))))
        whole = self._integrate(index, start, stop)
        slack = accuracy * np.bincount(index, whole, len(segments.points))
        panels = []
        for halvings in range(_MAX_HALVINGS, -1, -1):
            middle = (start + stop) / 2
            left, right = self._integrate(index, start, middle), self._integrate(index, middle, stop)
            split = (abs(left + right - whole) > slack[index]) & (halvings > 0)
            panels.append([array[~split] for array in (index, start, stop, left + right)])
            if not split.any():
                break
            index, start, stop, whole = (
                np.concatenate([a[split], b[split]])
                for a, b in ((index, index), (start, middle), (middle, stop), (left, right))
            )
        index, start, stop, lengths = map(np.concatenate, zip(*panels, strict=True))
        order = np.lexsort((start, index))
        self._panels = index[order], start[order], stop[order], lengths[order]
        self.lengths: Array = np.bincount(index, lengths, len(segments.points)).astype(np.float64)

    def _speed(self, index: Indices, t: Array) -> Array:
        return norm(self._segments.at(self._sigma, index, t, 1))

    def _integrate(self, index: Indices, start: Array, stop: Array) -> Array:
        result = np.empty(len(index))
        for block in blocks(len(index), _ORDER):
            width = stop[block] - start[block]
            t = start[block, None] + width[:, None] * _NODES
            t[:, -1] = np.nextafter(stop[block], start[block])  # The near side of a corner.
            result[block] = width * (self._speed(index[block], t) @ _WEIGHTS)
        return result

    def locate(self, first: Indices, last: Indices, share: Array) -> tuple[Indices, Array]:
        """The segment and parameter at `share[i]` of the way along segments `first[i]` to `last[i]`."""
        index, start, stop, lengths = self._panels
        low, high = np.searchsorted(index, first), np.searchsorted(index, last, side="right")
        # Extended precision keeps a short curve exact behind a long one in the running sum.
        running = np.concatenate([[0], np.cumsum(lengths, dtype=np.longdouble)])
        total = running[high] - running[low]
        target = running[low] + share * total
        panel = np.clip(np.searchsorted(running, target, side="right") - 1, low, high - 1)
        index, start, stop, lengths = (array[panel] for array in self._panels)
        rest = np.clip((target - running[panel]).astype(np.float64), 0, lengths)
        scale = np.where(total > 0, total, 1).astype(np.float64)

        def residual(which: Indices, t: Array) -> tuple[Array, Array]:
            error = self._integrate(index[which], start[which], t) - rest[which]
            return error / scale[which], self._speed(index[which], t[:, None])[:, 0] / scale[which]

        guess = start + (stop - start) * rest / np.where(lengths > 0, lengths, 1)
        return index, np.where(share >= 1, stop, invert(residual, guess, start, stop, 1e-13))
