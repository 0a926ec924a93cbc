"""The model with some parameters put in."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Eq, Expr, S, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.printing import text
from flumath.algebra.signs import positive
from flumath.interpretation.infected import infected
from flumath.model.prose import listed
from flumath.model.system import Model
from flumath.study.grounds import Question, Reading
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

    sick = tuple(x for x in infected(study) if x not in known)
    if not sick:
        raise Unavailable("under its condition nobody is ever infected")
    spec = replace(study.spec, model=_put_into(model, known, sick), initial=_put(study.spec.initial, known))
    return study.of(spec, Point(_put(study.values, known)), known)


def with_values(study: Study, values: Point, special: Mapping[Symbol, Expr]) -> Study:
    """With what the values make of some parameters put in, and every state kept. Raises `Undefined`."""
    model, fixed = study.model, {**study.spec.fixed, **special}
    facts = ", ".join(f"{x} = {text(value)}" for x, value in special.items())
    notes = (*study.spec.notes, f"The values have {facts}. That changes the model, so R0 is derived with it.")
    special_model = replace(_put_into(model, special, model.infected), definitions=model.definitions)
    return study.of(replace(study.spec, model=special_model, notes=notes, fixed=fixed), values, special)


def general_or_special(study: Study, special: Study, special_first: bool) -> Study:
    """Whether formulas are meant for the model as typed, or for `special`, which `with_values` made of it."""
    own = {x: value for x, value in special.spec.fixed.items() if x not in study.spec.fixed}
    facts = listed([Eq(x, value, evaluate=False) for x, value in own.items()])
    said = ("The model is taken with ", *facts, ", as in its values.")
    exact = Reading(special, said, "special", formulas_only=True, narrows=not special_first)
    said = ("The model is taken in general, though its values have ", *facts, ".")
    general = Reading(study, said, "general", formulas_only=True)
    return study.choose(Question("the model's form", (exact, general) if special_first else (general, exact)))


def _put(formulas: Mapping[Symbol, Expr], known: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    return {x: substitute(formula, known) for x, formula in formulas.items() if x not in known}


def _put_into(model: Model, known: Mapping[Symbol, Expr], sick: tuple[Symbol, ...] | None) -> Model:
    definitions = {}
    for name, meaning in model.meanings.items():
        with suppress(Undefined):
            definitions[name] = substitute(meaning, known)
    constraints = (replace(c, expression=substitute(c.expression, known)) for c in model.region.constraints)
    equations = _put(model.rates, known)
    return replace(
        model,
        equations=equations,
        definitions=definitions,
        region=replace(model.region, constraints=tuple(c for c in constraints if symbols_of(c.expression))),
        infected=sick,
        disease_free=_put(model.disease_free, known),
        new_infections=_put(model.new_infections, known),
        time=model.time if any(model.time in symbols_of(rate) for rate in equations.values()) else None,
    )
