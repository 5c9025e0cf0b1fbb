"""Exact first and second derivatives of any function in NumPy's arithmetic: forward-mode automatic differentiation."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..checks import Array


class Jet(NDArrayOperatorsMixin):
    """A value with its first two derivatives, which ufuncs carry along by the chain rule."""

    def __init__(self, value: Any, first: Any = 0.0, second: Any = 0.0) -> None:
        self.parts = (value, first, second)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        if ufunc in _UNARY:
            x = self.parts[0]
            y = ufunc(x)
            return _chain(self, y, *_UNARY[ufunc](x, y))
        if ufunc in _BINARY:
            return _BINARY[ufunc](*(x if isinstance(x, Jet) else Jet(np.float64(x)) for x in inputs))
        return NotImplemented


def _chain(inner: Jet, value: Any, slope: Any, bend: Any) -> Jet:
    _, first, second = inner.parts
    return Jet(value, slope * first, bend * first * first + slope * second)


def _multiply(left: Jet, right: Jet) -> Jet:
    (a, a1, a2), (b, b1, b2) = left.parts, right.parts
    return Jet(a * b, a1 * b + a * b1, a2 * b + 2 * a1 * b1 + a * b2)


def _divide(left: Jet, right: Jet) -> Jet:
    (a, a1, a2), (b, b1, b2) = left.parts, right.parts
    value = a / b
    first = (a1 - value * b1) / b
    return Jet(value, first, (a2 - 2 * first * b1 - value * b2) / b)


def _power(base: Jet, exponent: Jet) -> Jet:
    x, p = base.parts[0], exponent.parts[0]
    value = x**p
    if np.ndim(p):
        return _chain(exponent * np.log(base), value, value, value)
    # A zero coefficient must win over the infinite power beside it at x = 0.
    slope = p * x ** (p - 1) if p != 0 else 0.0
    return _chain(base, value, slope, p * (p - 1) * x ** (p - 2) if p not in (0, 1) else 0.0)


def _pick(first: Any, left: Jet, right: Jet) -> Jet:
    return Jet(*(np.where(first, a, b) for a, b in zip(left.parts, right.parts, strict=True)))


# The first and second derivative of y = f(x), from x and y.
_UNARY: dict[Any, Callable[[Any, Any], tuple[Any, Any]]] = {
    np.positive: lambda x, y: (1.0, 0.0),
    np.negative: lambda x, y: (-1.0, 0.0),
    np.absolute: lambda x, y: (np.where(x < 0, -1.0, 1.0), 0.0),
    np.square: lambda x, y: (2 * x, 2.0),
    np.sqrt: lambda x, y: (0.5 / y, -0.25 / (x * y)),
    np.exp: lambda x, y: (y, y),
    np.log: lambda x, y: (1 / x, -1 / x**2),
    np.log2: lambda x, y: (1 / (x * np.log(2)), -1 / (x**2 * np.log(2))),
    np.log10: lambda x, y: (1 / (x * np.log(10)), -1 / (x**2 * np.log(10))),
    np.sin: lambda x, y: (np.cos(x), -y),
    np.cos: lambda x, y: (-np.sin(x), -y),
    np.tan: lambda x, y: (1 + y * y, 2 * y * (1 + y * y)),
    np.arcsin: lambda x, y: ((1 - x * x) ** -0.5, x * (1 - x * x) ** -1.5),
    np.arccos: lambda x, y: (-((1 - x * x) ** -0.5), -x * (1 - x * x) ** -1.5),
    np.arctan: lambda x, y: (1 / (1 + x * x), -2 * x / (1 + x * x) ** 2),
    np.sinh: lambda x, y: (np.cosh(x), y),
    np.cosh: lambda x, y: (np.sinh(x), y),
    np.tanh: lambda x, y: (1 - y * y, -2 * y * (1 - y * y)),
}
_BINARY: dict[Any, Callable[[Jet, Jet], Jet]] = {
    np.add: lambda a, b: Jet(*map(np.add, a.parts, b.parts)),
    np.subtract: lambda a, b: Jet(*map(np.subtract, a.parts, b.parts)),
    np.multiply: _multiply,
    np.divide: _divide,
    np.power: _power,
    np.minimum: lambda a, b: _pick(a.parts[0] <= b.parts[0], a, b),
    np.maximum: lambda a, b: _pick(a.parts[0] >= b.parts[0], a, b),
}


def derivative(function: Callable[[Any], Any], t: Array, nu: int) -> Array:
    """The nu-th derivative of `function` at `t`. A function that returns a tuple gives one row for each member."""

    def part(result: Any) -> Array:
        values: Any = result.parts[nu] if isinstance(result, Jet) else result if nu == 0 else 0.0
        return values if np.shape(values) == t.shape else np.full(t.shape, values)

    result = function(Jet(t, 1.0) if nu else t)
    return np.stack([part(member) for member in result]) if isinstance(result, tuple) else part(result)
