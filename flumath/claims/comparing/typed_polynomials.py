"""A polynomial as it was typed: its variable, its factors and its coefficients."""

from fractions import Fraction

from sympy import Add, Dummy, Expr, S, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.identity import vanishes
from flumath.catalogue.matrices import product
from flumath.catalogue.values import Coefficients, Polynomial, formulas_in
from flumath.claims.setting import Setting
from flumath.model.prose import Prose
from flumath.study.steps import Unavailable
from flumath.syntax.meaning import BadFormula
from flumath.syntax.tree import Comparison, Name, Node, Number, Power, Product, Sum, Vector, names_in

_ONE = Number(Fraction(1), "1")
_HIGHEST_DEGREE = 200


def left_side(node: Node) -> Node:
    """Of `... = 0`; and a list of coefficients as the polynomial in x that it stands for."""
    if isinstance(node, Comparison):
        is_zero = isinstance(node.right, Number) and not node.right.value
        return node.left if is_zero else Sum(((1, node.left), (-1, node.right)))
    if isinstance(node, Vector):
        powers = (Power(Name("x'"), Number(Fraction(k), str(k))) for k in reversed(range(len(node.items))))
        return Sum(tuple((1, Product(((1, c), (1, x)))) for c, x in zip(node.items, powers, strict=True)))
    return node


def coefficients_in(formula: Expr, x: Symbol) -> Coefficients:
    """With nothing but powers of x multiplied out."""
    if x not in symbols_of(formula):
        return (formula,)
    if formula == x:
        return (S.One, S.Zero)
    if formula.is_Add:
        terms = [coefficients_in(term, x) for term in formula.args]
        longest = max(map(len, terms))
        return tuple(Add(*(t[-k] for t in terms if k <= len(t))) for k in range(longest, 0, -1))
    if formula.is_Mul:
        return product(tuple(coefficients_in(factor, x) for factor in formula.args))
    if formula.is_Pow and formula.exp.is_Integer and 0 < formula.exp <= _HIGHEST_DEGREE:
        return product((coefficients_in(formula.base, x),) * int(formula.exp))
    raise BadFormula(f"it is not a polynomial in {x.name}")


def _typed_coefficients(node: Node, variable: str) -> dict[int, Node] | None:
    """By power, if the polynomial is typed with one term for each positive power."""
    found: dict[int, Node] = {}
    constant: list[tuple[int, Node]] = []
    for side, term in node.terms if isinstance(node, Sum) else ((1, node),):
        factors = term.factors if isinstance(term, Product) else ((1, term),)
        rest = tuple(factor for factor in factors if variable not in names_in(factor[1]))
        match [factor for factor in factors if factor not in rest]:
            case []:
                constant.append((side, term))
                continue
            case [(1, Name())]:
                power = 1
            case [(1, Power(Name(), Number(value)))]:
                power = int(value)
            case _:
                return None
        if power in found:
            return None
        size = _ONE if not rest else rest[0][1] if len(rest) == 1 and rest[0][0] > 0 else Product(rest)
        found[power] = size if side > 0 else Sum(((-1, size),))
    if constant:
        if 0 in found:
            return None
        found[0] = constant[0][1] if len(constant) == 1 and constant[0][0] > 0 else Sum(tuple(constant))
    return found


def typed_factors(node: Node, variable: str) -> list[Node]:
    match node:
        case Sum(((_, inner),)) | Power(inner, Number()):
            return typed_factors(inner, variable)
        case Product(factors):
            return [found for _, factor in factors for found in typed_factors(factor, variable)]
    return [node] if variable in names_in(node) else []


class Stated:
    """A typed polynomial, and its coefficients."""

    def __init__(self, setting: Setting, node: Node, variable: str) -> None:
        self.node, self.variable, self.x = node, variable, Dummy(variable.rstrip("'"))
        self.own = {variable: self.x}
        self.coefficients = coefficients_in(setting.read_scalar(node, self.own), self.x)
        while len(self.coefficients) > 1 and vanishes(self.coefficients[0]):
            self.coefficients = self.coefficients[1:]
        self.degree = len(self.coefficients) - 1
        self.typed = _typed_coefficients(node, variable)

    def label(self, power: int) -> Prose:
        return ("the coefficient of ", Symbol(self.x.name) ** power) if power else ("the constant term",)


def _variable_of(setting: Setting, node: Node, true: Polynomial) -> str:
    """A name that is not the spec's; else one that the true polynomial does not hold."""
    model, names = setting.study.model, names_in(node)
    held = {x.name for formula in formulas_in(true) for x in symbols_of(formula)}
    new = [name for name in names if name not in setting.scope.declared and name != "R0" and "." not in name]
    spare = [name for name in names if name in setting.scope.declared - held - {"R0"}]
    # The force of infection and the eigenvalue are often both lambda.
    spare = [name for name in spare if name == "lambda" or Symbol(name) not in model.definitions]

    def degree(name: str) -> int:
        try:
            return Stated(setting, node, name).degree
        except BadFormula:
            return 0

    if best := max(
        new or spare, key=lambda name: (degree(name), Symbol(name) not in model.states), default=""
    ):
        return best
    raise Unavailable(
        "it has no variable of its own: write it in a name that the model does not use, such as x"
    )


def stated_polynomial(setting: Setting, node: Node, true: Polynomial) -> Stated:
    node = left_side(node)
    found = Stated(setting, node, _variable_of(setting, node, true))
    if not found.degree:
        raise Unavailable(f"it does not depend on {found.variable}")
    return found
