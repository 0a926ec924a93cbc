"""Equal formulas that are easier to read: in R0, in the disease-free state, and with repeated parts named."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from sympy import Add, Dummy, Expr, Pow, S, Symbol, preorder_traversal

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.printing import is_root
from flumath.algebra.tidy import size, tidy
from flumath.analysis.next_generation.in_r0 import with_r0
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.names import named_sums, spec_names
from flumath.report.sections.common import is_readable
from flumath.study.steps import Study, optional, step
from flumath.systems.terms import leaning, negated

_MOST_NAMED = 4


def letters(study: Study, stems: Sequence[str]) -> list[str]:
    """Those of the names that neither the spec nor its named sums use; a barred one if none is left."""
    names = optional(named_sums, study)
    taken = {*spec_names(study), *(x.name for x in (names.meanings if names else ()))}
    used = {re.split(r"[_\d]", name)[0] for name in taken}
    return [stem for stem in stems if stem not in used] or [f"{stems[0]}_bar"]


def in_r0(study: Study, formula: Expr) -> Expr:
    """Written with R0 and the disease-free state, where that is shorter."""
    shorter = optional(with_r0, study, formula) if formula.args and is_readable(formula, limit=1500) else None
    return in_free_state(study, formula if shorter is None else shorter)


@step()
def _free_components(study: Study) -> list[tuple[Symbol, Expr]]:
    found = optional(disease_free, study)
    long = [
        (x, value) for x, value in (found.state if found else {}).items() if size(value) > 2 - value.has(Add)
    ]
    return [(Dummy(f"{x.name}_naught"), value) for x, value in long][:8]


def in_free_state(study: Study, formula: Expr) -> Expr:
    """With S^0 for a product that holds the whole of a long disease-free component."""
    components = optional(_free_components, study)
    if not components or not is_readable(formula, limit=400):
        return formula

    def folded(product: Expr) -> Expr:
        for name, value in components:
            if size(rest := product / value) <= size(product) - size(value):
                return rest * name
        return product

    roots = {x.base.expand(): x.base for _, value in components for x in value.atoms(Pow) if is_root(x)}
    if roots:  # the same root may have been tidied in another way
        bases = (x.base for x in formula.atoms(Pow) if not x.exp.is_Integer and size(x.base) < 40)
        formula = formula.xreplace({base: roots.get(base.expand(), base) for base in bases})
    formula = formula.replace(lambda part: part.is_Mul, folded)
    if not 6 < size(formula) < 150:
        return formula
    # Over a common denominator a component is no longer whole, so it is solved for one of its parts.
    solved: dict[Expr, Expr] = {}
    for name, value in components:
        if symbols_of(value) <= symbols_of(formula):
            solved = dict(islice(_solutions(name, value), 1)) | solved
    other = tidy(formula.xreplace(solved), 5e4) if solved else formula
    return other if size(other) < 0.7 * size(formula) else formula


def _solutions(name: Symbol, value: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Of `name = value`, for a square root in it, or else for a parameter such as the recruitment rate."""
    x = Dummy()
    parts = list(preorder_traversal(value))
    for part in (*filter(is_root, parts), *(p for p in (*value.args, *parts) if p.is_Symbol)):
        linear = value.xreplace({part: x})
        if x not in symbols_of(slope := derivative(linear, x)):
            yield part, (name - substitute(linear, {x: S.Zero})) / slope


def with_parts_named(
    study: Study, formulas: Sequence[Expr], stems: str, products: bool = False
) -> tuple[list[Expr], list[tuple[Symbol, str, Expr]]]:
    """The formulas with a name for each long sum that recurs, and the lines that define the names.

    With `products`, terms that recur are named too, as they are in a Jacobian.
    """
    stem, whole = letters(study, stems)[0], list(formulas)
    names: list[Symbol] = []
    while len(names) < _MOST_NAMED * (1 + 2 * products):
        sums = Counter(part for f in whole for part in preorder_traversal(f) if part.is_Add and part != f)
        if products:
            sums.update(term.as_coeff_Mul()[1] for f in whole[: len(formulas)] for term in Add.make_args(f))
        savings = {
            part: (count - 1) * size(part) for part, count in sums.items() if size(part) > 3 - products
        }
        best = max(savings, key=lambda part: (savings[part], str(part)), default=None)
        if best is None or savings[best] < (3 if products else 8):
            break
        best = negated(best) if leaning(best) == -1 else best
        names.append(name := Symbol(f"{stem}_{len(names) + 1}"))
        whole = [*(f.xreplace({best: name, negated(best): -name}) for f in whole), best]
    count = len(formulas)
    return whole[:count], [(name, "=", meaning) for name, meaning in zip(names, whole[count:], strict=True)]
