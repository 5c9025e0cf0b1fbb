"""An interpreter for formulas in t.

Formulas arrive in other people's files. The text is parsed, never run: only the syntax listed here becomes a
function, and all arithmetic is float64, so no formula can take more than a few hundred array operations.
"""

import ast
import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import check_count
from ..limits import MAX_EXPONENT, MAX_FORMULA_DEPTH, MAX_SPEC_LENGTH

Term = np.float64 | Callable[[Any], Any]

CONSTANTS = {"pi": np.pi, "π": np.pi, "tau": 2 * np.pi, "e": np.e}
FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt", "abs")},
    **{name: getattr(np, name) for name in ("log", "log2", "log10", "arcsin", "arccos", "arctan")},
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "ln": np.log,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}


def parse_formula(text: str) -> Callable[[Any], Any]:
    """The function of t that `text` spells. It takes arrays and jets."""
    check_count(len(text), MAX_SPEC_LENGTH, "characters in the formula")
    source = " ".join(text.lower().replace("^", "**").split())
    if stray := re.search(r"[^a-z0-9π_+\-*/()., ]", source):
        raise ValueError(f"The character {stray[0]!r} is not allowed in a formula")
    if np.cumsum([(c == "(") - (c == ")") for c in source]).max(initial=0) > MAX_FORMULA_DEPTH:
        raise _too_deep()
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(f"The formula {text!r} has a syntax error: check its brackets, and write 2*t for 2t") from None
    term = _term(tree.body, 0)
    return term if callable(term) else lambda t: term


def _too_deep() -> ValueError:
    return ValueError(f"The formula is nested too deeply: the limit is {MAX_FORMULA_DEPTH} levels")


def _term(node: ast.expr, depth: int) -> Term:
    if depth > MAX_FORMULA_DEPTH:
        raise _too_deep()
    match node:
        case ast.Constant(value=int() | float() as value):
            return _finite(float(str(value)), node)
        case ast.Name(id="t"):
            return lambda t: t
        case ast.Name(id=name) if name in CONSTANTS:
            return np.float64(CONSTANTS[name])
        case ast.Name(id=name):
            raise ValueError(f"Unknown name {name!r} in the formula: use t, pi or e")
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            function, operands = _OPERATORS[type(op)], [operand]
        case ast.BinOp(op=op, left=left, right=right) if type(op) in _OPERATORS:
            function, operands = _OPERATORS[type(op)], [left, right]
        case ast.Call(func=ast.Name(id=name), args=operands, keywords=[]):
            if name not in FUNCTIONS:
                raise ValueError(f"Unknown function {name!r} in the formula: use one of {', '.join(FUNCTIONS)}")
            function = FUNCTIONS[name]
            if len(operands) != function.nin:
                raise ValueError(f"{name} takes {function.nin} argument(s), not {len(operands)}")
        case _:
            raise ValueError(f"This is not allowed in a formula: {type(node).__name__} at column {node.col_offset + 1}")
    terms = [_term(operand, depth + 1) for operand in operands]
    if function is np.power and not callable(terms[1]) and abs(terms[1]) > MAX_EXPONENT:
        raise ValueError(f"The power {terms[1]:g} in the formula is too large: the limit is {MAX_EXPONENT:,}")
    if not any(map(callable, terms)):
        with np.errstate(all="ignore"):
            return _finite(function(*terms), node)
    return lambda t: function(*(term(t) if callable(term) else term for term in terms))


def _finite(value: float, node: ast.expr) -> np.float64:
    if not np.isfinite(value):
        raise ValueError(f"The formula is not finite: {ast.unparse(node)[:40]} gives {value}")
    return np.float64(value)
