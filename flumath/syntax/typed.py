"""A syntax tree back in the spec's syntax, in its own order and with its own digits."""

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
    Vector,
)


def typed(node: Node) -> str:
    """Text that reads back as the same tree."""
    match node:
        case Number(_, text) | Name(text):
            return text
        case Sum(terms):
            text = "".join((" + " if sign > 0 else " - ") + _inside(term, Sum) for sign, term in terms)
            return text[3:] if terms[0][0] > 0 else "-" + text[3:]
        case Product(factors):
            text = "".join(("*" if way > 0 else "/") + _inside(part, Sum, Product) for way, part in factors)
            return text[1:] if factors[0][0] > 0 else "1" + text
        case Power(base, exponent):
            return "^".join(_inside(part, Sum, Product, Power) for part in (base, exponent))
        case Call("pi", ()):
            return "pi"
        case Call("entry", (whole, *place)):
            return f"{typed(whole)}[{', '.join(map(typed, place))}]"
        case Call(function, arguments):
            return f"{function}({', '.join(map(typed, arguments))})"
        case Vector(items):
            return f"[{', '.join(map(typed, items))}]"
        case Comparison(left, relation, right):
            return f"{typed(left)} {relation} {typed(right)}"
        case Conjunction(parts):
            return " and ".join(map(typed, parts))


def _inside(node: Node, *looser: type) -> str:
    return f"({typed(node)})" if isinstance(node, looser) else typed(node)
