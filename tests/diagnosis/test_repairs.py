import pytest
import sympy
from sympy import Rational, Symbol

from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.claims.diagnosis.formulas import Target, diagnose
from flumath.reading.formulas.parser import parse
from flumath.syntax.meaning import to_sympy
from flumath.syntax.tree import names_in
from flumath.syntax.typed import typed


def diagnosed(stated, true, definitions=None, **options):
    meanings = {name: to_sympy(parse(formula)) for name, formula in (definitions or {}).items()}

    def meaning(tree):
        return to_sympy(tree, lambda leaf: meanings.get(leaf.name))

    names = [*names_in(parse(true)), *meanings, *(x.name for m in meanings.values() for x in m.free_symbols)]
    return diagnose(parse(stated), Target(meaning(parse(true)), meaning, sorted(set(names)), **options))


def said(diagnosis):
    return "".join(part if isinstance(part, str) else text(part) for part in diagnosis.sentence)


@pytest.mark.parametrize(
    ("stated", "repaired", "sentence"),
    [
        ("d + sigma + xi", "d + sigma + nu", "has xi where nu belongs"),
        ("xi/((d + xi)*(d + s + xi))", "xi/((d + xi)*(d + s + nu))", "has xi where nu belongs in d + s + xi"),
        ("v*a/(v + b)", "nu*a/(nu + b)", "has v where nu belongs, in both places"),
        (
            "xi/(d + xi) + a/(d + s + xi) + b/(d + s + xi)^2",
            "xi/(d + xi) + a/(d + s + nu) + b/(d + s + nu)^2",
            "has xi where nu belongs in d + s + xi, in both places",
        ),
        ("(m*(1 - v) + v)/(m + v)", "(m*(1 - v) + w)/(m + w)", "has v where w belongs, in 2 of its 3 places"),
        ("d + r - p*q", "k*(d + r) - p*q", "multiply d + r by k"),
        ("c/S + I^2 - m", "c/(S + I)^2 - m", "has a misplaced bracket"),
        ("k*(1 - R)/b", "k*(R - 1)/b", "has the wrong sign: 1 - R where R - 1 belongs"),
        ("-(1 - e)*r", "(1 - e)*r", "has the wrong sign"),
        ("x*(1 - p)", "x*p", "has 1 - p where p belongs"),
        ("a/g + b/h", "max(a/g, b/h)", "has a sum where the largest of its terms belongs"),
        ("max(a, b, c)", "max(a, b)", "should not have c in the maximum"),
        ("-c/I^2 - m", "-c*I^2 - m", "divides by I^2 where it should multiply"),
        ("b*r", "b*r*g/(g + m)", "lacks the factor g/(g + m)"),
        ("b1*x + b2*y", "b2*x + b1*y", "has b1 and b2 exchanged"),
        ("A + alpha/mu", "(A + alpha)/mu", "divide A by mu as well"),
        ("(A + alpha)/mu", "A + alpha/mu", "do not divide A by mu"),
        ("k*a + b", "k*(a + b)", "multiply b by k as well"),
        ("b/g + m", "b/(g + m)", "has a misplaced bracket: b/g + m should be b/(g + m)"),
        ("b/(g + m)*k*c", "b/(g + m)/k/c", "multiplies by c*k where it should divide"),
        ("b*k/g", "b/k/g", "multiplies by k where it should divide"),
        ("c/(g + m)", "c/(g + m + d)", "lacks the term d in g + m"),
        ("c/(g + m + d)", "c/(g + m)", "has the extra term d"),
        ("c/(g + m)", "c*e/(g + m)", "lacks the factor e"),
        ("c*e/(g + m)", "c/(g + m)", "has the extra factor e"),
        ("c/(g + m)", "c/(g + m)/(k + m)", "lacks a division by k + m"),
        ("-w", "w", "has the wrong sign"),
        ("a*b + c - d", "a*b - c - d", "has the wrong sign on c"),
        ("c*I^2/(S + I)", "c*I^2/(S + I)^2", "has I + S where (I + S)^2 belongs"),
        ("a*x^3 + b", "a*x^2 + b", "has x^3 where x^2 belongs"),
        ("a*b/(c*(d + e))", "sqrt(a*b/(c*(d + e)))", "lacks a square root"),
        ("3*m + g", "2*m + g", "has 3 where 2 belongs"),
        ("0.358*m + g", "0.385*m + g", "has 0.358 where 0.385 belongs"),
        ("b*S", "0", "should be 0"),
        ("0", "b*s", "should be b*s"),
        (
            "(a + d + sqrt((a + d)^2 + 4*b*c))/2",
            "(a + d + sqrt((a - d)^2 + 4*b*c))/2",
            "has the wrong sign on d",
        ),
        ("max(a/(m + g), b/(m + g))", "max(a/(m + g), b/(m + h))", "has g where h belongs"),
        ("a/(m + g)", "max(a/(m + g), b/(h + m))", "should be the larger of this and b/(h + m)"),
        ("b*exp(m*I)", "b*exp(-m*I)", "has the wrong sign on I*m"),
    ],
)
def test_one_edit(stated, repaired, sentence):
    found = diagnosed(stated, repaired)
    assert (typed(found.repaired), found.edits) == (typed(parse(repaired)), 1)
    assert said(found).startswith(sentence)


def test_the_truth_may_be_written_in_any_way():
    found = diagnosed("b*s/((m + s)*(m + g))", "b*s/(m^2 + m*g + m*d + s*m + s*g + s*d)")
    assert typed(found.repaired) == "b*s/((m + s)*(m + g + d))"


def test_a_whole_route_that_was_left_out_is_solved_for():
    first, second = "b1*e*r/((m + r)*(m + g))", "b2*(1 - e)*r*w/((m + r)*(m + g + t)*(m + w))"
    found = diagnosed(first, "r/(m + r)*(b1*e/(m + g) + b2*(1 - e)*w/((m + g + t)*(m + w)))")
    assert found.edits == 1
    assert sympy.cancel(to_sympy(found.repaired) - to_sympy(parse(f"{first} + {second}"))) == 0


def test_a_repair_keeps_the_authors_abbreviations():
    definitions = {"k1": "m + r", "k2": "m + g", "R0": "b*r/((m + r)*(m + g))"}
    assert said(diagnosed("b*r/(k1*k1)", "R0", definitions)).startswith("has k1 where k2 belongs")
    assert (
        typed(diagnosed("k1*k2*(1 + R0)", "(m + r)*(m + g) - b*r", definitions).repaired) == "k1*k2*(1 - R0)"
    )


def test_a_missing_factor_that_is_seen_only_inside_an_abbreviation():
    found = diagnosed("a*c + (1 - Q)", "a*c + k*a + k*c - b*w", {"Q": "b*w/(k*(a + c))"})
    assert said(found) == "lacks the factor k*(a + c) in 1 - Q"


@pytest.mark.parametrize(
    ("stated", "true"),
    [
        ("-c*I^2/(S + I)", "-c*I^2/(S + I)^2 - mu"),
        ("b*s/((m + x)*(m + g))", "b*s/((m + s)*(m + g + d))"),
        ("a*b + c*d + e", "a*b - c*d + f"),
        ("v*a/(v + b) + v^2 - c", "nu*a/(nu + b) + nu^2 + c"),
        ("max(a/g, b/h)", "max(a/(g + m), b/(h + m))"),
        ("(m + a + b)*k", "(m + c + d)*k"),
    ],
)
def test_two_edits(stated, true):
    found = diagnosed(stated, true)
    assert found.edits == 2
    assert sympy.simplify(to_sympy(found.repaired) - to_sympy(parse(true))) == 0


def test_without_a_repair_it_says_what_the_formula_is_off_by():
    found = diagnosed("(a*p*q*r + b*p*q*r)/(x*y)", "(a + b)*u*v*w/(x*y)")
    assert found.repaired is None
    assert said(found) == "is the true value multiplied by p*q*r/(u*v*w)"


def test_it_says_nothing_where_nothing_cancels():
    assert diagnosed("a*b", "c*d + e").sentence == ()


def test_a_repair_that_fails_the_exact_check_is_not_shown():
    assert diagnosed("a*x + b", "a*y + b + a/10^30").edits != 1
    assert diagnosed("a*x + b", "a*y + b", is_right=lambda tree: False).repaired is None


def test_symbols_that_are_tied_to_each_other():
    S, I, b, g = map(Symbol, "SIbg")

    def points():
        for n in range(2, 14):
            yield Point(
                {
                    b: Rational(n),
                    g: Rational(n * n + 1, 7),
                    I: Rational(3, n + 2),
                    S: Rational(n * n + 1, 7 * n),
                }
            )

    def is_right(tree):
        return sympy.cancel((to_sympy(tree) - g * I).subs(S, g / b)) == 0

    found = diagnosed("b*S/I", "g*I", points=points, is_right=is_right)
    assert typed(found.repaired) == "b*S*I"


def test_a_slip_deep_in_a_long_formula():
    routes = [
        f"b{i}*" + "*".join(f"g{j}/(g{j} + m)" for j in range(i)) + f"/(g{i} + m)" for i in range(1, 11)
    ]
    true = " + ".join(routes)
    found = diagnosed(true.replace("b7*g0", "b7*g3"), true)
    assert typed(found.repaired) == typed(parse(true))
