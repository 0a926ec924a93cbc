"""Two cases that meet at their border, written with `min` or `max`."""

from fractions import Fraction

from sympy import Add, Dummy, Expr, Mul, Rational, S, cancel, count_ops, factor_terms, fraction, gcd

from flumath.importing.sbml.trees import product, total
from flumath.syntax.tree import Call, Node, Number, Power, Product, Sum


def with_corner(below: Node, above: Node, left: Node, right: Node) -> Node | None:
    """One formula that is `below` where left < right, and `above` elsewhere. None if it would jump.

    If below - above is k*(left - right), for a k that is finite on the border, the formula is
    (below - k*left) + k*min(left, right), or equally (above + k*left) - k*max(left, right).
    """
    symbols: dict[Node, Dummy] = {}
    below_, above_, left_, right_ = (_rational(node, symbols) for node in (below, above, left, right))
    border = fraction(cancel(left_ - right_))[0]
    slope = cancel((below_ - above_) / (left_ - right_))
    if not border.free_symbols or slope.has(S.NaN, S.ComplexInfinity):
        return None
    if gcd(fraction(slope)[1], border).free_symbols:
        return None
    forms = [("min", slope, cancel(below_ - slope * left_)), ("max", -slope, cancel(above_ + slope * left_))]
    function, *parts = min(forms, key=lambda form: count_ops(form[2]) + bool(form[2]))
    factor, rest = (_tree(factor_terms(x), {symbol: node for node, symbol in symbols.items()}) for x in parts)
    return total((1, rest), (1, product((1, factor), (1, Call(function, (left, right))))))


def _rational(node: Node, symbols: dict[Node, Dummy]) -> Expr:
    """With a symbol for each name, and for each part that is not a rational function."""
    match node:
        case Number(value):
            return Rational(value.numerator, value.denominator)
        case Sum(terms):
            return Add(*(sign * _rational(term, symbols) for sign, term in terms))
        case Product(factors):
            return Mul(*(_rational(factor, symbols) ** power for power, factor in factors))
        case Power(base, Number(value)) if value in (2, 3):
            return _rational(base, symbols) ** int(value)
    return symbols.setdefault(node, Dummy())


def _tree(formula: Expr, nodes: dict[Dummy, Node]) -> Node:
    if formula.is_Symbol:
        return nodes[formula]
    if formula.is_Add:
        return total(*((1, _tree(term, nodes)) for term in formula.args))
    above, below = formula.as_numer_denom()
    if below != 1:
        return product((1, _tree(above, nodes)), (-1, _tree(below, nodes)))
    if formula.is_Mul:
        return product(*((1, _tree(factor, nodes)) for factor in formula.args))
    if formula.is_Pow:
        return Power(_tree(formula.base, nodes), _tree(formula.exp, nodes))
    return total((1 if formula > 0 else -1, Number(Fraction(abs(formula.p)), str(abs(formula.p)))))
