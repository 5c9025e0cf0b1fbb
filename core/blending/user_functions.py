"""Adapts a user's function to the form `f(t, nu)`, and guards what it returns."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import Array, as_floats
from .jets import derivative


def takes(function: Callable[..., Any], count: int) -> bool:
    """Whether `function` accepts this many positional arguments."""
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return not isinstance(function, np.ufunc)


def differentiated(function: Callable[[Any], Any]) -> Callable[[Array, int], Array]:
    """`function` of t with its exact derivatives."""

    @np.errstate(all="ignore")
    def evaluate(t: Array, nu: int) -> Array:
        try:
            values = as_floats(derivative(function, t, nu), "The function's values")
        except (TypeError, AttributeError) as error:
            raise ValueError(
                f"Cannot differentiate the function ({error}): write it with NumPy's arithmetic, or give it a "
                "last argument nu and return that derivative"
            ) from error
        lost = np.isnan(values)
        if nu and lost.any():
            # The chain rule meets 0 × ∞ in sqrt(t)**5 or exp(-1/t) at an end. The limit is found just inside.
            inside = t + np.where(t == 0, 1e-30, np.where(t < 0.75, 1e-15, -1e-15))
            values = np.where(lost, derivative(function, inside, nu), values)
        return values

    return evaluate


def checked(values: Any, shape: tuple[int, ...], subject: str) -> Array:
    """What a user's function returned, as an array of the right shape."""
    array = as_floats(values, f"The values of {subject}")
    if array.shape != shape:
        raise ValueError(f"{subject} must return shape {shape}, not {array.shape}")
    return array
