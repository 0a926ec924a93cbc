"""Random claims under random conditions: nothing proved may be false, and every witness must hold up.

Truth is judged by this file's own arithmetic on Python fractions, at points of a small grid, which lands
on the boundaries and equalities where a careless rule would fail.
"""

import math
import operator
import os
import random
from collections import Counter
from fractions import Fraction

import pytest
import sympy
from certificate_checker import check

from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import prove

x, y, z, p, u = SYMBOLS = sympy.symbols("x y z p u")
POSITIVE = [
    Fraction(n, d) for n, d in ((1, 1), (1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (4, 1), (50, 1), (1, 50))
]
GRID = {
    **dict.fromkeys((x, y, z), POSITIVE),
    p: [value for value in POSITIVE if value < 1] + [Fraction(49, 50)],
    u: [Fraction(0), *POSITIVE[1:5], *(-value for value in POSITIVE[1:5])],
}
ROUNDS = int(os.environ.get("FLUMATH_ATTACK_ROUNDS", "60"))


def value(formula, point):
    """A fraction where it is rational, and otherwise a float. Raises where it is undefined."""
    if formula.is_Symbol:
        return point[formula]
    if formula.is_Rational:
        return Fraction(formula.p, formula.q)
    parts = [value(part, point) for part in formula.args]
    if formula.is_Pow and not formula.exp.is_Integer:
        return math.pow(*parts)
    rules = {
        "Add": lambda *a: sum(a),
        "Mul": lambda *a: math.prod(a),
        "Pow": operator.pow,
        "Max": max,
        "Min": min,
    }
    rules |= {"Abs": abs, "exp": math.exp, "log": math.log, "Exp1": lambda: math.e}
    return rules[type(formula).__name__](*parts)


def truth(inequality, point):
    """None where floating point cannot tell."""
    try:
        found = value(inequality.expression, point)
    except OverflowError:
        return None
    except (ZeroDivisionError, ValueError):
        return "undefined"
    if isinstance(found, float) and not 1e-9 < abs(found) < 1e12:
        return None
    return found > 0 or (found == 0 and not inequality.strict)


def formula(generator, depth, wild):
    if depth == 0:
        return sympy.S(generator.choice([*SYMBOLS, x, y, 1 - p, 1, 2]))
    a, b = (formula(generator, generator.randint(0, depth - 1), wild) for _ in range(2))
    makers = [lambda: a + b, lambda: a - b, lambda: a * b, lambda: a / b, lambda: (a - b) ** 2]
    if wild:
        makers += [
            lambda: sympy.sqrt(a),
            lambda: sympy.exp(-a),
            lambda: sympy.Max(a, b),
            lambda: sympy.Min(a, b),
        ]
        makers += [
            lambda: generator.choice((x, p, x + y)) ** generator.choice((y, u, -z)),
            lambda: sympy.log(a),
        ]
    try:
        made = generator.choice(makers)()
    except ValueError:
        return x
    return x if made.has(sympy.zoo, sympy.nan, sympy.I, sympy.re, sympy.im) else made


def problem(generator, wild):
    """Often the claim is built from its conditions, so that it is true or nearly so."""
    conditions = [
        formula(generator, 2, wild) - formula(generator, 1, wild) for _ in range(generator.randint(0, 3))
    ]
    constraints = [Inequality(c, generator.random() < 0.5) for c in conditions]
    if conditions and generator.random() < 0.15:
        constraints[:1] = [Inequality(conditions[0], False), Inequality(-conditions[0], False)]
    parts = [
        c * formula(generator, generator.randint(0, 1), wild) for c in conditions if generator.random() < 0.8
    ]
    claim = sympy.Add(
        *parts, formula(generator, generator.randint(0, 3), wild) * int(generator.random() < 0.7)
    )
    claim = sympy.expand(claim, power_exp=False, log=False) if generator.random() < 0.5 else claim
    return Inequality(claim, generator.random() < 0.5), Region(
        frozenset({p}), frozenset({u}), tuple(constraints)
    )


@pytest.mark.parametrize("wild", [False, True], ids=["rational", "roots and functions"])
def test_nothing_proved_is_false_and_every_witness_fails(wild):
    outcomes = Counter()
    for seed in range(ROUNDS):
        generator = random.Random(seed)
        claim, region = problem(generator, wild)
        decision, context = prove(claim, region, work=5e4), (seed, claim, region.constraints)
        outcomes[decision.holds] += 1
        if decision.holds is False:
            point = {name: Fraction(number.p, number.q) for name, number in decision.witness.items()}
            assert all(number > 0 for name, number in point.items() if name != u), context
            assert point.get(p, 0) < 1, context
            assert all(truth(c, point) in (True, None) for c in region.constraints), context
            assert truth(claim, point) in (False, None), context
        elif decision.holds is True or decision.vacuous:
            for _ in range(150):
                point = {name: generator.choice(GRID[name]) for name in SYMBOLS}
                if all(truth(c, point) is True for c in region.constraints):
                    assert not decision.vacuous, (point, context)
                    assert truth(claim, point) is not False, (point, context)
            if decision.certificate and not wild:
                check(decision.certificate.data())
    assert min(outcomes[True], outcomes[False]) >= ROUNDS // 6, outcomes


def test_the_checker_rejects_a_certificate_that_was_tampered_with():
    region = Region(constraints=(Inequality(x / (y + z) - 1),))
    data = prove(Inequality(x - y), region).certificate.data()
    check(data)
    for tampered in (
        {**data, "hypotheses": ["x/(y + z) - 1/2 > 0"]},
        {**data, "signed": ["z"]},
        {**data, "claim": "x - 2*y > 0"},
    ):
        with pytest.raises(AssertionError):
            check(tampered)
