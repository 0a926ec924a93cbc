"""Whether a value such as `c: Rb*(g + m)` ties c to the others, or only gives its number.

`q: 1 - p` always ties, since the two shares must add up. Any other tie is cut in the report, as papers cut
it, and following it is a second reading.
"""

from collections.abc import Collection, Mapping

from sympy import Eq, Expr, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.interpretation.shares import taken_from_one
from flumath.model.evolution import Evolution
from flumath.model.prose import listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, step
from flumath.syntax.tree import names_in

Ties = Mapping[Symbol, Expr]  # each parameter that follows others, in those that are free


def followers(study: Study, varied: Collection[Symbol], point: Point) -> dict[Symbol, Expr]:
    """The parameters whose values move with the varied ones, as formulas in those."""
    found: dict[Symbol, Expr] = {}
    for x, formula in _kept(study, point).items():
        if x not in varied and not symbols_of(formula).isdisjoint({*varied, *found}):
            found[x] = substitute(formula, found)
    return found


@step(valid_for=Evolution)
def binding_ties(study: Study, point: Point | None = None) -> Ties:
    """Those of shares that add up to 1."""
    found = _written_out({x: f for x, f in _kept(study, point).items() if _binds(study, x, f)})
    return study.choose(Question("the shares' sum", (_followed(found),))) if found else {}


@step(valid_for=Evolution)
def ties(study: Study, point: Point | None = None) -> Ties:
    """The parameters that follow others in formulas and statements."""
    kept, spare = _kept(study, point), _in_no_equation(study)
    statements = (node for claim in study.spec.claims for node in (claim.condition, claim.holds) if node)
    spoken_of = {Symbol(name) for node in statements for name in names_in(node)} & spare
    every = {x: f for x, f in _written_out(kept).items() if x not in spare}
    # A statement about a name that only a tie holds has no meaning without that tie.
    needed = {x: f for x, f in every.items() if not spoken_of.isdisjoint(symbols_of(f))}
    sure = {**binding_ties(study, point), **needed}
    if not (others := {x: f for x, f in every.items() if x not in sure}):
        return study.choose(Question("the ties", (_followed(needed, sure),))) if needed else sure
    # A tie with a parameter of its own, as in `mu: 1/life`, only renames, and so changes no statement.
    renames = all(not spare.isdisjoint(symbols_of(formula)) for formula in others.values())
    return study.choose(Question("the ties", (_cut(study, others, sure), _followed(others, every, renames))))


def ties_in_claim(study: Study, names: Collection[str], point: Point | None) -> Ties:
    """With those of its names that are in no equation: with `K: Lambda/mu`, K can only be short for that."""
    model, found = study.model, ties(study, point)
    short: dict[Symbol, Expr] = {}
    for x in (x for x in model.ties if x not in model.parameters):
        short[x] = substitute(model.ties[x], {**short, **found})
    if named := {x: formula for x, formula in short.items() if x.name in names}:
        study.choose(Question("the abbreviations", (_followed(named),)))
    return {**found, **named}


@step(valid_for=Evolution)
def ties_in_derivatives(study: Study, parameter: Symbol, point: Point | None = None) -> Ties:
    """The parameters that move with this one in a sensitivity or a trend."""
    every = followers(study, [parameter], study.values if point is None else point)
    sure = {x: f for x, f in every.items() if _binds(study, x, study.model.ties[x])}
    others = {x: f for x, f in every.items() if x not in sure}
    if not every:
        return {}
    is_open = others and parameter in study.model.parameters
    readings = (_cut(study, others, sure), _followed(others, every)) if is_open else (_followed(every),)
    return study.choose(Question(f"what moves with {parameter}", readings))


def _kept(study: Study, point: Point | None) -> Ties:
    """Without those that a scenario has given a value of their own, and those that a special case fixes."""
    values = study.values if point is None else point
    return {
        x: formula
        for x, formula in study.model.ties.items()
        if x in values and x not in study.put and substitute(formula, values) == values[x]
    }


def _binds(study: Study, x: Symbol, formula: Expr) -> bool:
    return bool(taken_from_one(formula)) and x in study.model.region.fractions


def _in_no_equation(study: Study) -> set[Symbol]:
    return set(study.spec.parameters).difference(study.model.parameters)


def _written_out(formulas: Ties) -> Ties:
    found: dict[Symbol, Expr] = {}
    for x, formula in formulas.items():
        found[x] = substitute(formula, found)
    return found


def _followed(named: Ties, meaning: Ties | None = None, formulas_only: bool = False) -> Reading[Ties]:
    equations = [Eq(x, formula, evaluate=False) for x, formula in named.items()]
    line = f"definitions: {{{', '.join(f'{x}: {text(formula)}' for x, formula in named.items())}}}"
    said = ("The spec's values are taken to mean that ", *listed(equations), " always.")
    return Reading(meaning or named, said, line, formulas_only)


def _cut(study: Study, named: Ties, meaning: Ties) -> Reading[Ties]:
    said = (
        "What the spec gives for ",
        *listed(list(named)),
        " is taken as a value, and not as a definition.",
    )
    numbers = ", ".join(f"{x}: {text(study.values[x]) if x in study.values else '...'}" for x in named)
    return Reading(meaning, said, f"parameters: {{{numbers}}}")
