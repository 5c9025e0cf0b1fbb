"""The auxiliary functions φ, which time the motion along the chord."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..arrays import blocks
from ..checks import Array
from ..conditions import Report, phi_report
from .bernstein import bernstein_rows
from .families import Parameter, Registry
from .formula import parse_formula
from .jets import derivative
from .user_functions import checked, differentiated, takes

# Probes along [0, 1] for a function whose features we cannot know.
UNKNOWN_DETAIL = 128


@dataclass(frozen=True, eq=False)
class Phi:
    """A φ, called as `phi(t, nu)` on a flat array.

    `formula` is φ in plain NumPy arithmetic, which also runs on jets and on node sockets; `evaluate` replaces it
    where there is none. `degree` is n if φ is `polynomial(n)`. `detail` is how many probes see all its features.
    `source` is the text or function that it was made from, which is all that a pickle holds.
    """

    formula: Callable[[Any], Any] | None = None
    evaluate: Callable[[Array, int], Array] | None = None
    degree: int | None = None
    detail: float = UNKNOWN_DETAIL
    name: str = "custom"
    source: "PhiLike | None" = None

    def __reduce__(self) -> str | tuple[object, ...]:
        return super().__reduce__() if self.source is None else (as_phi, (self.source,))

    def __call__(self, t: Array, nu: int = 0) -> Array:
        if self.evaluate:
            return self.evaluate(t, nu)
        assert self.formula
        return derivative(self.formula, t, nu)

    @cached_property
    def report(self) -> Report:
        return phi_report(self)


PhiLike = str | Callable[..., Any]
PHIS: Registry[Phi] = Registry("φ (phi)")


@PHIS.add("Cubic", "3t² - 2t³. The lightest: four points need one Bézier piece")
def cubic() -> Phi:
    return Phi(lambda t: t * t * (3 - 2 * t), degree=3)


@PHIS.add("Quintic", "6t⁵ - 15t⁴ + 10t³. Lingers at the ends, and allows C² curves")
def quintic() -> Phi:
    return Phi(lambda t: t * t * t * (10 + t * (6 * t - 15)), degree=5)


@PHIS.add(
    "Polynomial",
    "A smooth step of any odd degree",
    Parameter("n", "Degree", "Higher degrees linger longer at the ends", 7, 3, 1001, soft_high=31),
)
def polynomial(n: int) -> Phi:
    degree = n - 1 + n % 2
    half = degree // 2
    peak = degree * bernstein_rows(degree - 1, np.array([0.5]))[half, 0]

    def evaluate(t: Array, nu: int) -> Array:
        if nu:
            return derivative(lambda t: peak * (4 * t * (1 - t)) ** half, t, nu - 1)
        values = np.empty(len(t))
        for block in blocks(len(t), degree):
            values[block] = bernstein_rows(degree, t[block])[half + 1 :].sum(axis=0)
        return np.minimum(values, 1.0)

    return Phi(evaluate=evaluate, degree=degree)


@PHIS.add(
    "Sine",
    "sin²(kπt/2). Above k = 1 it swings back and forth along the chord",
    Parameter("k", "Swings", "How many times φ crosses the chord; an odd number", 1, 1, 101, soft_high=9),
)
def sine(k: Any) -> Phi:
    if isinstance(k, int) and k % 2 == 0:
        raise ValueError(f"sine(k) needs an odd k, not {k}: with an even k, φ(1) = 0")
    return Phi(lambda t: np.sin(k * (np.pi / 2) * t) ** 2)


@PHIS.add("Expo-Rational", "t² / (t² + (1-t)² exp(1-2t)). A steep middle")
def expo_rational() -> Phi:
    return Phi(lambda t: t * t / (t * t + (1 - t) ** 2 * np.exp(1 - 2 * t)))


@PHIS.add("Pseudo", "t² (2(e-2)t + 4 - e)^(2-2t). Close to cubic, but not quite symmetric")
def pseudo() -> Phi:
    return Phi(lambda t: t * t * (2 * (np.e - 2) * t + (4 - np.e)) ** (2 - 2 * t))


@lru_cache(maxsize=128)
def _from_text(spec: str) -> Phi:
    if named := PHIS.parse(spec):
        family, values = named
        # Each swing of a sine takes a few probes; even polynomial(1001) is smoother than 101 swings.
        detail = 6 * min(max(values, default=1), 101)
        return replace(family.make(*values), name=family.spec(*values), detail=detail, source=spec)
    if spec.strip().lower() != "t" and (not spec.strip() or spec.strip().isidentifier()):
        raise ValueError(f"{PHIS.unknown(spec)}, or a formula in t")
    try:
        return Phi(evaluate=differentiated(parse_formula(spec)), name=spec, source=spec)
    except ValueError as error:
        raise ValueError(f"Cannot use {PHIS.kind} {spec[:60]!r}. {error}") from None


def _unchecked(phi: PhiLike) -> Phi:
    if isinstance(phi, str):
        return _from_text(phi)
    if isinstance(phi, Phi):
        return phi
    if not callable(phi):
        raise ValueError(f"{PHIS.unknown(phi)}, a formula in t, or a function")
    function = phi if takes(phi, 2) else differentiated(phi)
    return Phi(evaluate=lambda t, nu: checked(function(t, nu), t.shape, "φ"), source=phi)


def _valid(phi: PhiLike) -> Phi:
    found = _unchecked(phi)
    if found.evaluate and not found.degree:
        found.report.require(f"φ = {found.name}", "finite", "ends", "range", "flat_ends")
    return found


_valid_text = lru_cache(maxsize=128)(_valid)


def as_phi(phi: PhiLike) -> Phi:
    """The φ for a spec, a formula or a function. One that breaks (i), (iii) or the range [0, 1] is refused."""
    return _valid_text(phi) if isinstance(phi, str) else _valid(phi)


def check_phi(phi: PhiLike) -> Report:
    """Which of the paper's conditions a φ meets."""
    return _unchecked(phi).report
