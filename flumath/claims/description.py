"""What a claim is about, in words."""

from contextlib import suppress

from sympy import Basic, Eq, Expr, Rel, Symbol

from flumath.claims.finding import figure, joined
from flumath.model.claims import Claim
from flumath.model.prose import Prose, listed
from flumath.model.system import R0
from flumath.syntax.meaning import BadFormula, to_sympy
from flumath.syntax.tree import (
    Call,
    Comparison,
    Conjunction,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    walk,
)
from flumath.syntax.typed import typed
from flumath.theorems.theorem import rate_of

_SYMBOLS = {"R0": R0, "next_generation.F": Symbol("F"), "next_generation.V": Symbol("V")}
_PLACES = {
    "disease_free": "the disease-free state",
    "endemic": "the endemic state",
    "stable_state": "the stable equilibrium",
    "origin": "the origin",
}
_NAMES: dict[str, Prose] = {
    **{name: (words,) for name, words in _PLACES.items()},
    **{name: (symbol,) for name, symbol in _SYMBOLS.items()},
    "bifurcation": ("bifurcation",),
    "bifurcation.a": ("the bifurcation's coefficient ", Symbol("a")),
    "bifurcation.b": ("the bifurcation's coefficient ", Symbol("b")),
    "bifurcation.saddle_node": (R0, " at the saddle-node"),
    "optimal_cost": ("the least cost",),
    "jacobian": ("the Jacobian",),
    "characteristic": ("the characteristic polynomial",),
    "eigenvalues": ("the eigenvalues",),
    "hamiltonian": ("the Hamiltonian",),
    "endemic.polynomial": ("the equation of the endemic state",),
    "next_generation.V_inverse": ("the inverse of ", Symbol("V")),
    "next_generation.K": ("the next-generation matrix",),
    "next_generation.new_infections": ("the new infections",),
    "next_generation.transitions": ("the transitions",),
}
_CALLS = {  # the text before each argument, and after the last
    "sensitivity": ("the sensitivity of ", " to "),
    "threshold": ("the threshold of ",),
    "derivative": ("the rate of change of ",),
    "partial": ("the derivative of ", " by "),
    "bound": ("the bound on ",),
    "at": ("", " at "),
    "inverse": ("the inverse of ",),
    "diagonal": ("the diagonal of ",),
    "trace": ("the trace of ",),
    "det": ("the determinant of ",),
    "characteristic": ("the characteristic polynomial of ",),
    "eigenvalues": ("the eigenvalues of ",),
    "invasion": ("the invasion number of ",),
    "solution": ("", " at time "),
    "series": ("the transform of ", ", order "),
    "adjoint": ("the adjoint equation of ",),
    "transversality": ("the final value of the adjoint of ",),
    "switching": ("the derivative of the Hamiltonian by ",),
    "stationary": ("the stationary value of ",),
    "optimal": ("the optimal ",),
    "stable": ("", " is locally stable"),
    "unstable": ("", " is unstable"),
    "exists": ("", " exists"),
    "unique": ("", " is unique"),
    "globally_stable": ("", " is globally stable"),
    "forward": ("the ", " is forward"),
    "backward": ("the ", " is backward"),
    "increases": ("", " rises with "),
    "decreases": ("", " falls with "),
}
_TABLES = {"sensitivity": "the sensitivity indices", "partial": "the partial derivatives"}


def described(claim: Claim) -> Prose:
    if claim.cells:
        return _table(claim)
    subject = claim.holds or claim.of
    assert subject is not None
    words = _words(subject)
    if claim.negated:
        last = words[-1]
        denied = isinstance(last, str) and last.replace(" is ", " is not ").replace(
            " exists", " does not exist"
        )
        words = (*words[:-1], denied) if denied and denied != last else ("not ", *words)
    return (*words, " if ", *_words(claim.condition)) if claim.condition else words


def _table(claim: Claim) -> Prose:
    columns = dict.fromkeys(cell.of for cell in claim.cells if cell.of)
    functions = {part.function for of in columns for part in walk(of) if isinstance(part, Call)}
    if len(columns) > 2 or functions & _TABLES.keys():
        return (next((words for name, words in _TABLES.items() if name in functions), "a table"),)
    return ("a table of ", *joined(*map(_words, columns), separator=" and "))


def cell_name(cell: Claim) -> Prose:
    """With the values of its row."""
    row = [Eq(x, _decimal(value), evaluate=False) for x, value in cell.changes.items()]
    if cell.scenario not in ("", "base"):
        return (*described(cell), f" in {cell.scenario}")
    return (*described(cell), " at ", *listed(row, ", ")) if row else described(cell)


def _decimal(value: Expr) -> Expr:
    return figure(float(value)) if value.is_Rational and 10**12 % value.q == 0 else value


def _symbol(leaf: Name | Call) -> Expr:
    """Raises for a quantity that can only be said in words."""
    match leaf:
        case Call("derivative", (Name(name),)):
            return rate_of(Symbol(name))
        case Name(name) if name in _SYMBOLS or (name not in _NAMES and "." not in name):
            return _SYMBOLS.get(name, Symbol(name))
        case Name(name) if name.startswith("endemic.") and name.partition(".")[2] not in _NAMES:
            return Symbol(f"{name.partition('.')[2]}_star")
    raise BadFormula("it has no symbol")


def _formula(node: Node) -> Basic | None:
    with suppress(BadFormula):
        if isinstance(node, Comparison):
            left, right = _formula(node.left), _formula(node.right)
            relation = "==" if node.relation == "=" else node.relation
            return None if left is None or right is None else Rel(left, right, relation, evaluate=False)
        found = to_sympy(node, _symbol)
        return None if found.is_Matrix else _decimal(found)
    return None


def _words(node: Node) -> Prose:
    match node:
        case Name(name) if name in _NAMES:
            return _NAMES[name]
        case Name(name) if name.partition(".")[0] in _PLACES:
            place, _, part = name.partition(".")
            return (*_words(Name(part)), " at ", _PLACES[place])
        case Name(name) if "." not in name:
            return (Symbol(name),)
        case Call("entry", (whole, *place)):
            return (f"entry ({', '.join(map(typed, place))}) of ", *_words(whole))
        case Call("coefficient", (whole, Number(power))):
            return (f"the coefficient of power {power} in ", *_words(whole))
        case Call("factor", (whole, Number(degree))):
            return (f"the factor of degree {degree} of ", *_words(whole))
        case Call("partial", (Call("derivative", (of,)), by)):
            return ("the derivative by ", *_words(by), " of the equation for ", *_words(of))
        case Sum() | Product() | Power() | Comparison() if (formula := _formula(node)) is not None:
            return (formula,)
        case Sum(terms):
            return tuple(
                p for sign, term in terms for p in (" plus " if sign > 0 else " minus ", *_words(term))
            )[terms[0][0] > 0 :]
        case Product(factors) if all(way > 0 for way, _ in factors):
            bracketed = (("(", *_words(x), ")") if isinstance(x, Sum) else _words(x) for _, x in factors)
            return joined(*bracketed, separator=" times ")
        case Call(function, arguments) if len(between := _CALLS.get(function, ())) >= len(arguments) > 0:
            pairs = zip(between, (*map(_words, arguments), ()), strict=False)
            return tuple(part for text, words in pairs for part in (text, *words) if part != "")
        case Comparison(left, relation, right):
            return (*_words(left), f" {relation.replace('<=', '≤').replace('>=', '≥')} ", *_words(right))
        case Conjunction(parts):
            return joined(*map(_words, parts), separator=" and ")
    return (typed(node),)
