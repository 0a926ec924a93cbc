"""The equilibrium that a quantity belongs to: in a formula stated for it, states have their values there."""

from sympy import Symbol

from flumath.catalogue.scope import DISEASE_FREE, entry_of
from flumath.interpretation.names import spec_names
from flumath.registry.quantities import EQUILIBRIA
from flumath.resources import imported
from flumath.study.steps import Study
from flumath.syntax.tree import Call, Name, Node, children

_FREE = Name("")  # in place of an equilibrium: the quantity is a function of the states


def anchor(study: Study, of: Node) -> Node | None:
    found = _anchor(study, of)
    return None if found == _FREE else found


def has_free_states(study: Study, node: Node) -> bool:
    return _anchor(study, node) == _FREE


def _anchor(study: Study, node: Node) -> Node | None:
    entry, model = entry_of(node, spec_names(study)), study.model
    if entry and entry.at:
        known = {"free": _FREE, "disease_free": DISEASE_FREE, "itself": node}
        return known.get(entry.at) or imported(entry.at)(study, *children(node))
    match node:
        case Name(name) if "." in name and name.partition(".")[0] in EQUILIBRIA:
            return Name(name.partition(".")[0])
        case Name(name):
            return None if model.write_out(Symbol(name)).free_symbols.isdisjoint(model.states) else _FREE
        case Call("at", (_, where)):
            return where
        case Call("entry", (whole, *_)):  # a state that names a row is not free
            return _anchor(study, whole)
        case Call("sensitivity", (of, _)) if has_free_states(study, of):
            return Name("endemic")
    found = filter(None, (_anchor(study, part) for part in children(node)))
    return min(found, key=lambda where: (where != _FREE, where == DISEASE_FREE), default=None)
