"""Quantities by name, against the textbook forms for SIR with births."""

import numpy as np
import pytest
import sympy

from flumath.catalogue.lookup import quantity, quantity_value
from flumath.errors import SpecError
from flumath.interpretation.opening import open_study
from flumath.reading.spec import read_spec
from flumath.study.steps import Unavailable

S, I, L, b, g, mu, x = sympy.symbols("S I L b g mu x")
VALUES = {L: 1, b: 0.1, mu: 0.1, g: 0.15}
NUMBER = b * L / (mu * (g + mu))
JACOBIAN = sympy.Matrix([[-mu * NUMBER, -(g + mu)], [mu * (NUMBER - 1), 0]])


@pytest.fixture(scope="module")
def study():
    equations = {"S": "L - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I"}
    return open_study(
        read_spec({"equations": equations, "parameters": {k.name: v for k, v in VALUES.items()}})
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("R0", NUMBER),
        ("next_generation.V_inverse", [1 / (g + mu)]),
        ("disease_free", [L / mu, 0]),
        ("endemic.I", mu * (NUMBER - 1) / b),
        ("endemic.jacobian", JACOBIAN),
        ("det(endemic.jacobian)", JACOBIAN.det()),
        ("disease_free.eigenvalues", [b * L / mu - g - mu, -mu]),
        ("sensitivity(R0, mu)", -1 - mu / (g + mu)),
        ("sensitivity(endemic.I, L)", NUMBER / (NUMBER - 1)),
        ("partial(endemic.S, g)", 1 / b),
        ("threshold(b)", b / NUMBER),
        ("bound(S + I)", L / mu),
    ],
)
def test_formula_and_value(study, name, expected):
    def entries(value):
        found = list(value) if isinstance(value, list | sympy.MatrixBase) else [value]
        return sorted(map(sympy.sympify, found), key=lambda e: -e.subs(VALUES)) if "eigen" in name else found

    expected = entries(expected)
    assert all(
        sympy.simplify(a - e) == 0 for a, e in zip(entries(quantity(study, name)), expected, strict=True)
    )
    values = [float(sympy.sympify(e).subs(VALUES)) for e in expected]
    assert np.ravel(quantity_value(study, name)) == pytest.approx(values)


def test_a_polynomial_and_its_roots(study):
    assert sympy.simplify(quantity(study, "endemic.characteristic") - JACOBIAN.charpoly(x).as_expr()) == 0
    matrix = np.array(JACOBIAN.subs(VALUES), dtype=float)
    assert quantity_value(study, "endemic.characteristic") == pytest.approx(np.poly(matrix))
    found = np.sort_complex(quantity_value(study, "endemic.eigenvalues"))
    assert found == pytest.approx(np.sort_complex(np.linalg.eigvals(matrix)))


def test_a_function_of_the_states_has_no_value(study):
    assert sympy.expand(quantity(study, "derivative(S + I)") - (L - mu * S - (g + mu) * I)) == 0
    with pytest.raises(Unavailable, match="no value for I, S"):
        quantity_value(study, "jacobian")


@pytest.mark.parametrize("name", ["R1", "endemic.Q", "entry(jacobian, 3, 1)", "det(R0)", "R0 > 1"])
def test_a_bad_name_is_bad_input(study, name):
    with pytest.raises(SpecError):
        quantity(study, name)
