"""Conditions that mention R0, and on which side of 1 they put it."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from sympy import Expr, Mul, Symbol

from flumath.algebra.calculus import symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, sign
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import certify, sign_of
from flumath.algebra.tidy import tidy
from flumath.analysis.next_generation.assumptions import defining_r0
from flumath.analysis.next_generation.reproduction import reproduction_number, reproduction_value
from flumath.interpretation.disease_free import disease_free
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, optional
from flumath.theorems.dynamics import needs

Conditions = tuple[Inequality, ...]

ABOVE = Inequality(R0 - 1)
BELOW = Inequality(1 - R0)
AT_MOST = Inequality(1 - R0, strict=False)


def has_threshold(study: Study) -> bool:
    """There is no R0 with infected immigrants, and it is zero for an incidence such as S I^2."""
    found = optional(reproduction_number, study)
    return bool(found and found.blocks)


def mentions_r0(conditions: Conditions) -> bool:
    return any(R0 in symbols_of(condition.expression) for condition in conditions)


def thresholds(study: Study) -> list[Expr]:
    """For each block of the next-generation matrix, a formula with the sign of its number less 1."""
    blocks = reproduction_number(study).blocks
    return [block.formula - 1 if block.threshold is None else block.threshold for block in blocks]


def written_out(study: Study, condition: Inequality) -> Inequality:
    if not mentions_r0((condition,)):
        return condition
    return Inequality(
        condition.expression.xreplace({R0: reproduction_number(study).formula}), condition.strict
    )


def cases(study: Study, conditions: Conditions, supposing: bool = True) -> list[Conditions]:
    """The conditions as alternatives in the parameters alone, without square roots where possible.

    If `supposing`, each case has the needs of the theorems too.
    """
    choices: list[list[Conditions]] = [[needs(study) if supposing else ()]]
    for condition in conditions:
        if condition.expression == ABOVE.expression:
            choices.append([(Inequality(t, condition.strict),) for t in thresholds(study)])
        elif condition.expression == BELOW.expression:
            choices.append([tuple(Inequality(-t, condition.strict) for t in thresholds(study))])
        else:
            choices.append([(written_out(study, condition),)])
    return [sum(chosen, ()) for chosen in product(*choices)]


def regions(study: Study, conditions: Conditions) -> list[Region]:
    return [study.model.region.where(*case) for case in cases(study, conditions)]


def implies(study: Study, conditions: Conditions, side: Inequality) -> bool:
    """Whether the conditions are proved to put R0 on that side of 1."""
    if any(c.expression == side.expression and c.strict >= side.strict for c in conditions):
        return True
    if mentions_r0(conditions) and certify(side, study.model.region.where(*conditions)):
        return True  # with R0 as just another positive number
    try:
        goals = cases(study, (side,), supposing=False)
        return all(
            any(all(certify(inequality, region) for inequality in goal) for goal in goals)
            for region in regions(study, conditions)
        )
    except Unavailable:
        return False


def sorted_needs(study: Study, conditions: Conditions, feasible: bool) -> tuple[Conditions, Conditions]:
    """The theorems' needs that the conditions do not imply: those that are granted, and the others.

    Conditions that mention R0 grant what makes it defined. `feasible` grants the disease-free state alone.
    """
    if not needs(study):
        return (), ()
    given: list[Inequality] = list(defining_r0(study)) if mentions_r0(conditions) else []
    if feasible or mentions_r0(conditions):
        given += [
            Inequality(value) for value in dict.fromkeys(disease_free(study).state.values()) if value != 0
        ]

    def follows(need: Inequality, *more: Inequality) -> bool:
        stated = ((*case, *more) for case in cases(study, conditions, supposing=False))
        return all(need in case or certify(need, study.model.region.where(*case)) for case in stated)

    unstated = [need for need in needs(study) if not follows(need)]
    granted = tuple(need for need in unstated if given and follows(need, *given))
    return granted, tuple(need for need in unstated if need not in granted)


def met(
    study: Study, conditions: Conditions, point: Point, state: Mapping[Symbol, Any] | None = None
) -> bool:
    """Whether the conditions surely hold at the point. States in them take the values in `state`."""
    values: dict[Symbol, Any] = {**point, **(state or {})}
    try:
        if mentions_r0(conditions):
            values[R0] = reproduction_value(study, point)
        if not all(symbols_of(c.expression) <= values.keys() for c in conditions):
            return False
        signs = [sign(evaluate(c.expression, values)) for c in conditions]
    except (Unavailable, Undefined):
        return False
    return all(s == 1 or (s == 0 and not c.strict) for s, c in zip(signs, conditions, strict=True))


def without_known_factors(inequality: Inequality, where: Sequence[Region], work: float) -> Inequality:
    """An inequality that means the same in these regions, without the factors that have one sign there."""
    kept, side = [], 1
    for factor in Mul.make_args(tidy(inequality.expression)):
        known, *others = {sign_of(factor, region, work) for region in where}
        if known and not others:
            side *= known
        else:
            kept.append(factor.base if factor.is_Pow and factor.exp == -1 else factor)
    return Inequality(side * Mul(*kept), inequality.strict)
