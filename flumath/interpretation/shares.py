"""Which parameters are shares, and so lie between 0 and 1, where the spec's `fractions` does not say.

A parameter p is one if the model holds 1 - p, however that was typed: otherwise a flow could be negative.
A value above 1 rules that reading out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from sympy import Add, Expr, S, Symbol

from flumath.algebra.evaluate import evaluate, sign
from flumath.algebra.printing import text
from flumath.algebra.region import Inequality, Region
from flumath.interpretation.terms import shares_in
from flumath.model.prose import listed
from flumath.model.spec import Spec
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study
from flumath.syntax.tree import Name, Number, Sum, walk
from flumath.systems.terms import Terms


def admissible(study: Study) -> Region:
    """The admissible values, for a result that depends on where the shares lie."""
    if shares := study.spec.inferred_fractions:
        said = (*listed(shares), f" {'are' if shares[1:] else 'is'} taken to lie between 0 and 1.")
        line = f"fractions: [{', '.join(x.name for x in shares)}]"
        study.choose(Question("the shares", (Reading(shares, said, line),)))
    return study.model.region


def with_shares(spec: Spec, equations: Terms) -> Spec:
    """With the shares in its region, and with each 1 - p - q taken to be positive."""
    region, points = spec.model.region, [spec.values, *spec.scenarios.values()]

    inferred: dict[Symbol, None] = {}
    constraints, notes = list(region.constraints), list(spec.notes)
    for shares in (*_typed(spec), *_in_terms(equations), *_in_ties(spec.model.ties)):
        fitting = [x for x in shares if may_be_share(spec, x)]
        inferred |= dict.fromkeys(x for x in fitting if x not in region.fractions)
        rest = Inequality(1 - Add(*shares))
        valued = (point for point in points if all(x in point for x in shares))
        is_new = len(shares) > 1 and fitting == shares and rest not in constraints
        if is_new and all(rest.holds_at(point) for point in valued):
            constraints.append(rest)
            notes.append(f"{text(rest.expression)} is assumed to be positive.")
    if not inferred and len(constraints) == len(region.constraints):
        return spec
    region = Region(region.fractions.union(inferred), region.signed, tuple(constraints))
    model = replace(spec.model, region=region)
    return replace(spec, model=model, inferred_fractions=tuple(inferred), notes=tuple(notes))


def may_be_share(spec: Spec, x: Symbol) -> bool:
    """No value, scenario or range puts it above 1, or below 0."""
    ends = spec.parameters[x].range or () if x in spec.parameters else ()
    values = [*ends, *(point[x] for point in (spec.values, *spec.scenarios.values()) if x in point)]
    return x not in spec.model.region.signed and all(sign(evaluate(1 - value, {})) != -1 for value in values)


def taken_from_one(total: Expr) -> list[Symbol]:
    """The p and q of 1 - p - q; none for anything else."""
    taken = Add.make_args(1 - total)
    return sorted(taken, key=str) if total is not S.Zero and all(x.is_Symbol for x in taken) else []


def _in_terms(equations: Terms) -> Iterator[list[Symbol]]:
    for own in equations.values():
        for coefficient in own.values():
            yield from map(taken_from_one, shares_in(coefficient))


def _in_ties(ties: Mapping[Symbol, Expr]) -> Iterator[list[Symbol]]:
    for x, formula in ties.items():
        if shares := taken_from_one(formula):
            yield from (shares, [x])


def _typed(spec: Spec) -> Iterator[list[Symbol]]:
    """The parameters of each `1 - p` and `1 - p - q` in the equations and the definitions they use."""
    model, formulas = spec.model, {x.name: node for x, node in spec.typed.items()}
    others = {x.name for x in (*model.states, *model.definitions, *([model.time] if model.time else []))}
    waiting = [x.name for x in model.states]
    for name in waiting:
        for part in walk(formulas.pop(name)) if name in formulas else ():
            if isinstance(part, Name) and part.name in formulas:
                waiting.append(part.name)
            elif isinstance(part, Sum) and len(part.terms) > 1:
                added = [term for side, term in part.terms if side > 0]
                taken = [term.name for side, term in part.terms if side < 0 and isinstance(term, Name)]
                if len(added) == 1 and isinstance(added[0], Number) and added[0].value == 1:
                    yield [Symbol(x) for x in dict.fromkeys(taken) if x not in others]
