"""Names for the sums that recur in a model's formulas: k_1 = mu + rho."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count

from sympy import Add, Basic, Expr, Mul, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.interpretation.terms import terms
from flumath.model.evolution import Evolution
from flumath.study.steps import Study, step
from flumath.systems.terms import leaning, negated


@dataclass(frozen=True)
class Names:
    meanings: Mapping[Symbol, Expr] = field(default_factory=dict)

    def write_out(self, formula: Expr) -> Expr:
        return formula.xreplace(self.meanings)

    def shorten(self, formula: Expr) -> Expr:
        """Use the names wherever a sum is one of them, or is made up of them."""
        if getattr(formula, "is_Matrix", False):
            return formula.applyfunc(self.shorten)
        exact = {meaning: name for name, meaning in reversed(list(self.meanings.items()))}
        done: dict[Basic, Basic] = {}

        def visit(node: Basic) -> Basic:
            if node in exact:
                return exact[node]
            if node.args and node not in done:
                whole = self._within(node) if node.is_Add else node
                parts = tuple(map(visit, whole.args))
                done[node] = whole if parts == whole.args else whole.func(*parts)
            return done.get(node, node)

        return visit(formula)

    def _within(self, total: Expr) -> Expr:
        """2*mu + rho + gamma as k_1 + k_2, and x - mu - rho as x - k_1."""
        left = {part: multiple for multiple, part in (term.as_coeff_Mul() for term in total.args)}
        used = []
        sums = [(name, meaning) for name, meaning in self.meanings.items() if meaning.is_Add]
        for name, meaning in sorted(sums, key=lambda pair: -len(pair[1].args)):
            needed = [term.as_coeff_Mul() for term in meaning.args]
            for side in (1, -1):
                while all(left.get(part, 0) / (side * multiple) >= 1 for multiple, part in needed):
                    used.append(side * name)
                    for multiple, part in needed:
                        left[part] -= side * multiple
                    if len(used) > 50:
                        return total
        shorter = Add(*used, *(Mul(multiple, part) for part, multiple in left.items()))
        return shorter if len(Add.make_args(shorter)) < len(total.args) else total


@step("the named sums", valid_for=Evolution)
def named_sums(study: Study) -> Names:
    """The spec's own constant definitions, then the total rates at which the states are left."""
    model = study.model
    varying = {*model.states, model.time}
    meanings = {
        name: meaning
        for name, meaning in model.meanings.items()
        if meaning.args and varying.isdisjoint(symbols_of(meaning))
    }
    exits = []
    for state, own in terms(study).items():
        coefficient = own.get(state)
        if coefficient is not None and leaning(coefficient) == -1:
            exits.append(negated(coefficient))
    sums = [total for total in dict.fromkeys(exits) if total.is_Add and total not in meanings.values()]
    sums = [total for total in sums if model.time not in symbols_of(total)]
    return Names({**meanings, **dict(zip(fresh_symbols(study, "khmqw", numbered=True), sums, strict=False))})


def spec_names(study: Study) -> set[str]:
    model = study.model
    return {x.name for x in (*model.states, *model.parameters, *model.definitions, *study.spec.parameters)}


def fresh_symbols(study: Study, stems: Iterable[str], numbered: bool = False) -> Iterator[Symbol]:
    """Symbols that no name of the spec resembles: each free stem, or one free stem numbered from 1."""
    taken = {name.rstrip("0123456789").rstrip("_") for name in spec_names(study)}
    stems = list(stems)
    free = [stem for stem in stems if stem not in taken]
    if not numbered:
        yield from map(Symbol, free)
    stem = next(stem for stem in (*free, *(stems[0] * n for n in range(2, 99))) if stem not in taken)
    yield from (Symbol(f"{stem}_{i}") for i in count(1))
