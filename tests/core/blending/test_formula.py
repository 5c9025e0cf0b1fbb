import contextlib

import mpmath as mp
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import ARCH
from sigma_bezier.core import SigmaCurve, check_phi
from sigma_bezier.core.blending.formula import FUNCTIONS, parse_formula
from sigma_bezier.core.blending.jets import derivative
from sigma_bezier.core.blending.phi import as_phi

T = np.linspace(0, 1, 21)


@pytest.mark.parametrize(
    ("formula", "named"),
    [
        ("(1 - cos(pi*t)) / 2", "sine"),
        ("3*T^2 - 2*t**3", "cubic"),
        ("-2*t^3 + 3*sqrt(t)^4", "cubic"),
        ("t^2 / (t^2 + (1-t)^2 * e^(1-2*t))", "expo_rational"),
        ("t^2 * pow(2*(e-2)*t + 4 - e, 2*(1-t))", "pseudo"),
    ],
)
@pytest.mark.parametrize("nu", [0, 1, 2])
def test_formulas_match_mpmath(formula, named, nu):
    expected = np.array([oracle.exact_blending(3, t, 0.4, named, "bernstein", nu) for t in T]) @ ARCH
    assert SigmaCurve(ARCH, sigma=0.4, phi=formula)(T, nu) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.nin == 1])
def test_each_function_has_exact_derivatives(name):
    exact = {"abs": abs, "log2": lambda x: mp.log(x, 2)}.get(name) or getattr(mp, name.replace("arc", "a"))
    found = [derivative(parse_formula(f"{name}(t*t + 0.1)"), np.array([0.6]), nu)[0] for nu in range(3)]
    assert found == pytest.approx([float(d) for d in mp.diffs(lambda t: exact(t * t + 0.1), 0.6, 2)], rel=1e-13)


def test_the_smooth_step_with_removable_ends_is_accepted():
    assert all(condition.met for condition in check_phi("exp(-1/t) / (exp(-1/t) + exp(-1/(1-t)))"))


def test_breaking_only_symmetry_is_accepted():
    formula = "1 - (1 - t^2)^2"
    assert SigmaCurve(ARCH, sigma=0, phi=formula)(0.5) == pytest.approx([1.75, 0, 0])
    assert not check_phi(formula)["symmetric"]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("t", r"\(iii\).*found 1 at t = 0"),
        ("0.5*(3*t^2-2*t^3)", r"\(i\).*found 0.5 at t = 1"),
        ("3*t^2-2*t^3 + 16*t^2*(1-t)^2", r"range \[0, 1\]: found 1.5"),
        ("1/(t-0.5)", "finite.*inf at t = 0.5"),
        ("log(t-2)", "finite.*nan"),
        ("", "Unknown φ"),
        ("2t", "syntax"),
        ("x*x", "Unknown name 'x'"),
        ("wobble(t)", "Unknown function 'wobble'"),
        ("sin(t, t)", "1 argument"),
        ("__import__('os')", "not allowed"),
        ("t.real", "not allowed.*Attribute"),
        ("t if t else t", "not allowed"),
        ("t // 2", "not allowed"),
        ("1j * t", "not allowed"),
        ("9**9**9**9", "power.*too large"),
        ("t^1e9", "power.*too large"),
        ("1000^1000 * t", "not finite"),
        ("9" * 400, "not finite"),
        ("(" * 200 + "t" + ")" * 200, "nested"),
        ("-" * 400 + "t", "nested"),
        ("t+" * 10**6, "characters"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_formulas_are_refused_with_the_cause(formula, cause):
    with pytest.raises(ValueError, match=cause):
        SigmaCurve(ARCH, phi=formula)


def _grow(inner):
    unary = {"sin({})": mp.sin, "tanh({})": mp.tanh, "(-{})": lambda x: -x, "({})^2": lambda x: x * x}
    binary = {
        "({}+{})": mp.fadd,
        "({} - {})": mp.fsub,
        "({}*{})": mp.fmul,
        "({}/(2+cos({})))": lambda a, b: a / (2 + mp.cos(b)),
    }
    return st.builds(
        lambda form, a: (form.format(a[0]), lambda t: unary[form](a[1](t))), st.sampled_from(list(unary)), inner
    ) | st.builds(
        lambda form, a, b: (form.format(a[0], b[0]), lambda t: binary[form](a[1](t), b[1](t))),
        st.sampled_from(list(binary)),
        inner,
        inner,
    )


@given(
    st.recursive(
        st.sampled_from([("t", lambda t: t), ("pi", lambda t: +mp.pi), (".5", lambda t: 0.5)]), _grow, max_leaves=6
    )
)
def test_generated_formulas_match_mpmath(pair):
    found = [derivative(parse_formula(pair[0]), np.array([0.3]), nu)[0] for nu in range(3)]
    assert found == pytest.approx([float(d) for d in mp.diffs(pair[1], 0.3, 2)], rel=1e-9, abs=1e-9)


TOKENS = [
    *"t+-*/^(),. 019e_",
    "**",
    "sin(",
    "max(",
    "pi",
    "lambda",
    "1e308",
    "True",
    "if",
    "cubic",
    "3*t^2-2*t^3",
    "0*",
]


@settings(max_examples=600)
@given(st.text(max_size=30) | st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_any_text_is_a_valid_phi_or_a_value_error(text):
    with contextlib.suppress(ValueError):
        assert as_phi(text)(np.array([0.0, 1.0])) == pytest.approx([0, 1], abs=1e-9)
