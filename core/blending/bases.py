"""The base systems F, whose curve a σ-curve reaches at σ = 1."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..checks import Array, as_integer, check_count
from ..conditions import Report, basis_report
from ..limits import MAX_BEZIER_POINTS
from .bernstein import bernstein_rows
from .families import Parameter, Registry
from .jets import derivative
from .user_functions import checked, differentiated, takes


@dataclass(frozen=True, eq=False)
class Base:
    """A base system. `rows(degree, t, nu)` has shape (degree + 1, len(t)).

    `degree` is None if any will do. `bends` are parameters where it turns so sharply that a fit or an integral
    must stop there; with `corners` its derivative jumps, and takes its right-hand value. `source` is the text or
    function that it was made from, which is all that a pickle holds.
    """

    rows: Callable[[int, Array, int], Array]
    degree: int | None = None
    bends: tuple[float, ...] = ()
    corners: bool = False
    name: str = "custom"
    source: "BasisLike | None" = None

    def __reduce__(self) -> str | tuple[object, ...]:
        return super().__reduce__() if self.source is None else (as_base, (self.source,))

    @property
    def is_bernstein(self) -> bool:
        return self.rows is bernstein_rows

    def check_degree(self, degree: int) -> None:
        check_count(degree + 1, MAX_BEZIER_POINTS, "control points for one Bézier curve (SPLINE mode takes more)")
        if self.degree not in (None, degree):
            assert self.degree
            raise ValueError(
                f"The basis {self.name} has degree {self.degree}: it takes {self.degree + 1} control points, "
                f"not {degree + 1}"
            )


BasisLike = str | Base | Callable[..., Any]
BASES: Registry[Base] = Registry("basis")


def _cubic(functions: Callable[[Any], tuple[Any, ...]], **traits: Any) -> Base:
    return Base(lambda degree, t, nu: derivative(functions, t, nu), 3, **traits)


@BASES.add("Bernstein", "The ordinary Bézier curve, for any number of points")
def bernstein() -> Base:
    return Base(bernstein_rows)


@BASES.add(
    "p-Bézier",
    "Runs from the control polygon (γ = 0) to the Bézier curve (γ = 1)",
    Parameter("gamma", "γ", "0 is the control polygon, 1 the Bézier curve", 0.5, 0.0, 1.0),
)
def p_bezier(gamma: float) -> Base:
    if gamma < 1e-32:
        gamma = 0.0  # Its corners are rounded over less than float64 resolves, and their derivatives overflow.

    def distance(straight: Any, lift: Any) -> Any:
        return np.sqrt((1 - gamma) * straight**2 + gamma * (straight + lift) ** 2) if gamma else abs(straight)

    def functions(t: Any) -> tuple[Any, ...]:
        s = 1 - t
        r1 = distance(t - 1 / 3, 2 / 3 * s * s * s)
        r2 = distance(t - 2 / 3, 2 / 3 * s * s * (2 + t))
        return 0.5 + 1.5 * (r1 - t), 1.5 * (r2 - 2 * r1 + t), 1.5 * (s - 2 * r2 + r1), 0.5 - 1.5 * (s - r2)

    return _cubic(functions, bends=(1 / 3, 2 / 3) if gamma < 0.05 else (), corners=gamma == 0)


@BASES.add(
    "λμ-Bernstein",
    "Pulls each half of the curve toward its side of the control polygon",
    Parameter("lambda", "λ", "Pull toward the first side", 2.0, 0.0, 1e5, soft_high=30.0),
    Parameter("mu", "μ", "Pull toward the last side", 2.0, 0.0, 1e5, soft_high=30.0),
)
def lambda_mu(lam: float, mu: float) -> Base:
    def functions(t: Any) -> tuple[Any, ...]:
        s = 1 - t
        first, last = s * s * s * np.exp(-lam * t), t * t * t * np.exp(-mu * s)
        return first, s * s * (1 + 2 * t) - first, t * t * (1 + 2 * s) - last, last

    return _cubic(functions)


@BASES.add(
    "Yan",
    "A polynomial system that loosens (λ < 0) or tightens (λ > 0) the curve",
    Parameter("lambda", "λ", "Above 0 the curve nears its control polygon", 0.5, -1.0, 1.0),
)
def yan(lam: float) -> Base:
    def half(t: Any, s: Any) -> tuple[Any, Any]:
        return s * s * s * (1 + lam * t * (t - 2)), t * s * s * (3 + lam * (2 + t * (3 * t - 4)))

    return _cubic(lambda t: half(t, 1 - t) + half(1 - t, t)[::-1])


@lru_cache(maxsize=128)
def _from_text(spec: str) -> Base:
    named = BASES.parse(spec)
    if not named:
        raise ValueError(BASES.unknown(spec))
    family, values = named
    return replace(family.make(*values), name=family.spec(*values), source=spec)


def as_base(basis: BasisLike) -> Base:
    """The base system for a spec, or for a function of (degree, t, nu) or of (degree, t)."""
    if isinstance(basis, str):
        return _from_text(basis)
    if isinstance(basis, Base):
        return basis
    if not (callable(basis) and takes(basis, 3) | takes(basis, 2)):
        raise ValueError(f"{BASES.unknown(basis)}, or a function of (degree, t, nu)")
    has_nu = takes(basis, 3)

    def rows(degree: int, t: Array, nu: int) -> Array:
        values = basis(degree, t, nu) if has_nu else differentiated(lambda t: tuple(basis(degree, t)))(t, nu).T
        return checked(values, (len(t), degree + 1), "The basis").T.copy()

    return Base(rows, getattr(basis, "degree", None), source=basis)


@lru_cache(maxsize=32)
def _report(base: Base, degree: int) -> Report:
    return basis_report(lambda t, nu: base.rows(degree, t, nu))


def check_basis(basis: BasisLike, degree: int | None = None) -> Report:
    """Which of the paper's conditions a base system meets, at its own degree or else at 3."""
    base = as_base(basis)
    degree = as_integer((base.degree or 3) if degree is None else degree, "degree", 1, MAX_BEZIER_POINTS - 1)
    base.check_degree(degree)
    return _report(base, degree)
