"""What a claim is about, in words."""

import re
from collections.abc import Collection
from contextlib import suppress

from sympy import Basic, Eq, Expr, Rel, Symbol

from flumath.catalogue.scope import entry_of
from flumath.claims.finding import figure, joined
from flumath.model.claims import Claim
from flumath.model.prose import Prose, listed
from flumath.model.system import R0
from flumath.registry.quantities import EQUILIBRIA, OF_EQUILIBRIUM, QUANTITIES
from flumath.syntax.meaning import BadFormula, to_sympy
from flumath.syntax.tree import Call, Comparison, Conjunction, Name, Node, Power, Product, Sum, children, walk
from flumath.syntax.typed import typed
from flumath.theorems.theorem import rate_of


def described(claim: Claim) -> Prose:
    if claim.cells:
        return _table(claim)
    subject = claim.holds or claim.of
    assert subject is not None
    words = _words(subject, claim.own)
    if claim.negated:
        last = words[-1]
        denied = isinstance(last, str) and last.replace(" is ", " is not ").replace(
            " exists", " does not exist"
        )
        words = (*words[:-1], denied) if denied and denied != last else ("not ", *words)
    return (*words, " if ", *_words(claim.condition, claim.own)) if claim.condition else words


def _table(claim: Claim) -> Prose:
    columns = dict.fromkeys(cell.of for cell in claim.cells if cell.of)
    entries = [entry_of(part, claim.own) for of in columns for part in walk(of)]
    if titles := [entry.table for entry in entries if entry and entry.table]:
        return (titles[0],)
    if len(columns) > 2:
        return ("a table",)
    return ("a table of ", *joined(*(_words(of, claim.own) for of in columns), separator=" and "))


def cell_name(cell: Claim) -> Prose:
    """A table's cell in words, with the values of its row."""
    row = [Eq(x, _decimal(value), evaluate=False) for x, value in cell.changes.items()]
    if cell.scenario not in ("", "base"):
        return (*described(cell), f" in {cell.scenario}")
    return (*described(cell), " at ", *listed(row, ", ")) if row else described(cell)


def _decimal(value: Expr) -> Expr:
    return figure(float(value)) if value.is_Rational and 10**12 % value.q == 0 else value


def _filled(words: str, arguments: list[Prose]) -> Prose:
    """A registry entry's words, with each argument for its {0} and a symbol for each $a$."""
    parts: list[str | Basic] = []
    for piece in filter(None, re.split(r"(\{\d\}|\$\w+\$)", words)):
        if piece[0] == "{":
            parts += arguments[int(piece[1])]
        else:
            parts.append(R0 if piece == "$R0$" else Symbol(piece[1:-1]) if piece[0] == "$" else piece)
    return tuple(parts)


def _symbol(leaf: Name | Call, own: Collection[str]) -> Expr:
    """Raises for a quantity that can only be said in words."""
    match leaf:
        case Call("derivative", (Name(name),)):
            return rate_of(Symbol(name))
        case Name(name):
            match _words(leaf, own):
                case (Symbol() as symbol,):
                    return symbol
                case (Symbol() as symbol, *_) if name.startswith("endemic."):
                    return Symbol(f"{symbol.name}_star")
    raise BadFormula("it has no symbol")


def _formula(node: Node, own: Collection[str]) -> Basic | None:
    with suppress(BadFormula):
        if isinstance(node, Comparison):
            left, right = _formula(node.left, own), _formula(node.right, own)
            relation = "==" if node.relation == "=" else node.relation
            return None if left is None or right is None else Rel(left, right, relation, evaluate=False)
        found = to_sympy(node, lambda leaf: _symbol(leaf, own))
        return None if found.is_Matrix else _decimal(found)
    return None


def _words(node: Node, own: Collection[str]) -> Prose:
    def words(part: Node) -> Prose:
        return _words(part, own)

    entry = entry_of(node, own)
    match node:
        case Call("entry", (whole, *place)):
            return (f"entry ({', '.join(map(typed, place))}) of ", *words(whole))
        case Call("partial", (Call("derivative", (of,)), by)):
            return ("the derivative by ", *words(by), " of the equation for ", *words(of))
        case _ if entry and entry.words and len(children(node)) == len(entry.takes):
            return _filled(entry.words, [words(argument) for argument in children(node)])
        case Name(name) if "." not in name:
            return (Symbol(name),)
        case Name(name) if name.partition(".")[0] in EQUILIBRIA:
            equilibrium, _, part = name.partition(".")
            return (OF_EQUILIBRIUM.get(part) or Symbol(part), " at ", QUANTITIES[equilibrium].words)
        case Sum() | Product() | Power() | Comparison() if (formula := _formula(node, own)) is not None:
            return (formula,)
        case Sum(terms):
            signed = (p for sign, term in terms for p in (" plus " if sign > 0 else " minus ", *words(term)))
            return tuple(signed)[terms[0][0] > 0 :]
        case Product(factors) if all(way > 0 for way, _ in factors):
            bracketed = (("(", *words(x), ")") if isinstance(x, Sum) else words(x) for _, x in factors)
            return joined(*bracketed, separator=" times ")
        case Comparison(left, relation, right):
            return (*words(left), f" {relation.replace('<=', '≤').replace('>=', '≥')} ", *words(right))
        case Conjunction(parts):
            return joined(*map(words, parts), separator=" and ")
    return (typed(node),)
