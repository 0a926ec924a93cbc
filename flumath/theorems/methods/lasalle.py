"""LaSalle's principle: the only solution on which a Lyapunov function is constant is the equilibrium.

On such a solution some products of powers of the states keep their equilibrium values. So does any product
whose exponents lie in the span of theirs. A constant state has a rate of zero, which may fix one more.
"""

from collections.abc import Iterable, Mapping

from flint import fmpq, fmpq_mat
from sympy import Expr, Mul, Symbol

from flumath.algebra.budget import spend
from flumath.algebra.calculus import derivative
from flumath.algebra.rational import Ratio
from flumath.algebra.signs import sign_of
from flumath.theorems.dynamics import Terms
from flumath.theorems.methods.parametrisation import Chart


def pin_down(chart: Chart, terms: Mapping[Symbol, Terms], constant: Iterable[Expr]) -> list[Symbol] | None:
    """The states whose equations were needed, in order; None if some state may still vary."""
    system, known = chart.system, list(constant)
    used: list[Symbol] = []
    while True:
        fixed = [x for x in terms if _follows(x, known)]
        if len(fixed) == len(terms):
            return used

        def reduced(part: Expr, fixed: list[Symbol] = fixed) -> Expr:
            return Mul(*(f for f in Mul.make_args(part) if not set(system.states_in(f)) <= set(fixed)))

        known = [*fixed, *(rest for part in known if (rest := reduced(part)) != 1)]
        for part in known[len(fixed) :]:
            x, *others = system.states_in(part)
            if not others and sign_of(derivative(part, x), system.region):
                known.append(x)
                break
        else:
            for x in fixed:
                classes = _varying(chart, [(reduced(p), c * p) for p, c in terms[x].items()], known)
                if len(classes) == 1 and chart.sign(classes[0][1]):
                    known.append(classes[0][0])
                    used += [x] * (x not in used)
                    break
            else:
                return None


def _varying(chart: Chart, terms: list[tuple[Expr, Expr]], known: list[Expr]) -> list[tuple[Expr, Ratio]]:
    """The terms that may vary, with those in a constant ratio taken together: one part, and their total."""
    classes: dict[Expr, Ratio] = {}
    for part, term in terms:
        if not _follows(part, known):
            first = next((other for other in classes if _follows(part / other, known)), part)
            classes[first] = classes.get(first, chart.field.zero) + chart.plain(term)
    return list(classes.items())


def _follows(part: Expr, known: list[Expr]) -> bool:
    if part == 1 or part in known:
        return True
    rows = [_exponents(product) for product in (*known, part)]
    bases = list(dict.fromkeys(base for row in rows for base in row))
    spend(10 * len(rows) * len(bases))
    table = [[row.get(base, fmpq(0)) for base in bases] for row in rows]
    return bool(known) and bool(fmpq_mat(table).rank() == fmpq_mat(table[:-1]).rank())


def _exponents(product: Expr) -> dict[Expr, fmpq]:
    found: dict[Expr, fmpq] = {}
    for factor in Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if exponent.is_Rational:
            found[base] = fmpq(exponent.p, exponent.q)
        else:
            found[factor] = fmpq(1)
    return found
