"""The paper's conditions on φ and on a base system, tested on a grid."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .checks import Array

# Dyadic, so 1 - t is exact and on the grid too.
GRID = np.linspace(0.0, 1.0, 4097)
ENDS = np.array([0.0, 1.0])
# Far above float64 rounding, far below the finest fit.
VALUE_SLACK = 1e-9
SLOPE_SLACK = 1e-6


@dataclass(frozen=True)
class Condition:
    """One condition, whether it is met, and the worst value that was found."""

    name: str
    statement: str
    met: bool
    found: str

    def __str__(self) -> str:
        return f"{self.statement}: " + ("met" if self.met else f"not met, found {self.found}")


@dataclass(frozen=True)
class Report:
    """Conditions in order. `report["symmetric"]` tells whether that one is met."""

    conditions: tuple[Condition, ...]

    def __iter__(self) -> Iterator[Condition]:
        return iter(self.conditions)

    def __getitem__(self, name: str) -> bool:
        return {condition.name: condition.met for condition in self}[name]

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def require(self, subject: str, *names: str) -> None:
        """Refuse `subject` at the first of these conditions that it breaks."""
        for condition in self:
            if condition.name in names and not condition.met:
                raise ValueError(f"{subject} breaks {condition.statement}: found {condition.found}")


def _test(name: str, statement: str, t: Array, values: Array, excess: Array, slack: float = VALUE_SLACK) -> Condition:
    """The condition that `excess` stays within `slack`. The last axis of `values` runs over `t`."""
    worst = np.unravel_index(np.argmax(excess), excess.shape)
    return Condition(name, statement, bool(excess[worst] <= slack), f"{values[worst]:.9g} at t = {t[worst[-1]]:.6g}")


@np.errstate(all="ignore")
def phi_report(phi: Callable[[Array, int], Array]) -> Report:
    """Test `phi(t, nu)`."""
    values, slopes = phi(GRID, 0), phi(GRID, 1)
    ends, end_slopes, end_bends = values[[0, -1]], slopes[[0, -1]], phi(ENDS, 2)
    total = values + values[::-1]
    return Report(
        (
            _test("finite", "the need for finite values", GRID, values, 1.0 - np.isfinite(values)),
            _test("ends", "(i) φ(0) = 0 and φ(1) = 1", ENDS, ends, np.abs(ends - ENDS)),
            _test("range", "the range [0, 1]", GRID, values, abs(values - 0.5) - 0.5),
            _test("symmetric", "(ii) φ(t) + φ(1-t) = 1", GRID, total, np.abs(total - 1)),
            _test("flat_ends", "(iii) φ'(0) = φ'(1) = 0", ENDS, end_slopes, np.abs(end_slopes), SLOPE_SLACK),
            _test("increasing", "the need to be increasing, φ' ≥ 0", GRID, slopes, -slopes, SLOPE_SLACK),
            _test("c2_ends", "φ''(0) = φ''(1) = 0, which C² needs", ENDS, end_bends, abs(end_bends), SLOPE_SLACK),
        )
    )


def _end_pattern(name: str, statement: str, ends: Array, pattern: list[float], same_scale: bool) -> Condition:
    """The condition that the derivatives at each end are a positive multiple of `pattern`, counted from that end."""
    wanted = np.zeros(len(ends))
    wanted[: len(pattern)] = pattern[: len(ends)]
    signs = np.array([1.0, (-1.0) ** (len(pattern) - 1)])
    inward = np.stack([ends[:, 0], ends[::-1, 1]], axis=1) * signs
    scale = np.maximum(inward[0, [0, 0 if same_scale else 1]] / wanted[0], 10 * SLOPE_SLACK)
    return _test(name, statement, ENDS, inward * signs, abs(inward - wanted[:, None] * scale) / scale.clip(1), 1e-7)


@np.errstate(all="ignore")
def basis_report(rows: Callable[[Array, int], Array]) -> Report:
    """Test the functions that `rows(t, nu)` gives, one in each row."""
    t = GRID[::4]
    values, slopes = rows(t, 0), rows(t, 1)
    ends, total, mirror = values[:, [0, -1]], values.sum(axis=0), values - values[::-1, ::-1]
    corners = np.zeros_like(ends)
    corners[0, 0] = corners[-1, 1] = 1.0
    # A system preserves monotonicity exactly when each sum F_i + ... + F_n increases.
    tails = np.cumsum(slopes[::-1], axis=0)
    return Report(
        (
            _test("finite", "the need for finite values", t, values, 1.0 - np.isfinite(values)),
            _test("non_negative", "(a) F ≥ 0", t, values, -values),
            _test("partition_of_unity", "(b) ΣF = 1", t, total, np.abs(total - 1)),
            _test("symmetric", "(c) F_i(t) - F_n-i(1-t) = 0", t, mirror, abs(mirror)),
            _test("ends", "(d) interpolation of the end points", ENDS, ends, abs(ends - corners)),
            _end_pattern("end_tangents", "(e) tangency to the end sides", slopes[:, [0, -1]], [-1, 1], False),
            _test("monotone", "the preservation of monotonicity", t, tails, -tails, SLOPE_SLACK),
            _end_pattern("c2_ends", "F'' = (ω, -2ω, ω) at the ends, which C² needs", rows(ENDS, 2), [1, -2, 1], True),
        )
    )
