"""The model with some parameters put in."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.signs import positive
from flumath.interpretation.infected import infected
from flumath.study.steps import Study, Unavailable, step


@step()
def special_case(study: Study, fixed: Point) -> Study:
    """With these parameters put in, and without the states that nobody then enters."""
    model, known = study.model, dict(fixed)

    def is_deserted(x: Symbol) -> bool:
        inflow = substitute(model.rates[x], {x: S.Zero})
        emptied = x not in known and not vanishes(inflow) and vanishes(substitute(inflow, known))
        return emptied and positive(-substitute(model.rates[x], known), model.region)

    while deserted := list(filter(is_deserted, model.states)):
        known |= dict.fromkeys(deserted, S.Zero)

    def put(formulas: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        return {x: substitute(formula, known) for x, formula in formulas.items() if x not in known}

    definitions = {}
    for name, meaning in model.meanings.items():
        with suppress(Undefined):
            definitions[name] = substitute(meaning, known)
    constraints = (replace(c, expression=substitute(c.expression, fixed)) for c in model.region.constraints)
    special = replace(
        model,
        equations=put(model.rates),
        definitions=definitions,
        region=replace(model.region, constraints=tuple(c for c in constraints if symbols_of(c.expression))),
        infected=tuple(x for x in infected(study) if x not in known),
        disease_free=put(model.disease_free),
        new_infections=put(model.new_infections),
    )
    if not any(model.time in symbols_of(rate) for rate in special.rates.values()):
        special = replace(special, time=None)
    if not special.infected:
        raise Unavailable("under its condition nobody is ever infected")
    spec = replace(study.spec, model=special, initial=put(study.spec.initial))
    return study.of(spec, Point(put(study.values)), known)
