"""Local stability of the endemic state: proved for all values, or refuted with some and the Hopf point."""

from dataclasses import replace

from sympy import Eq

from flumath.algebra.budget import TooLarge
from flumath.model.prose import Prose, say
from flumath.model.system import R0
from flumath.study.steps import NotApplicable, Study, Unavailable, optional, step
from flumath.theorems.conditions import ABOVE, has_threshold
from flumath.theorems.counterexamples.search import (
    UNSTABLE,
    Sighting,
    described,
    growth,
    number,
    refutation,
    reproduction_at,
    sighting,
)
from flumath.theorems.dynamics import endemic_name
from flumath.theorems.methods.descartes import hardly_ever_positive, unique_above_threshold
from flumath.theorems.methods.routh_hurwitz import routh_hurwitz
from flumath.theorems.stability.endemic_global import attraction
from flumath.theorems.theorem import Attempt, Step


@step("the local stability of the endemic state")
def endemic_local(study: Study) -> Attempt:
    if hardly_ever_positive(study):
        raise NotApplicable("there is no endemic equilibrium")
    name, side = endemic_name(study), (ABOVE,) * has_threshold(study)
    always: Prose = (f"Every {name} is locally asymptotically stable.",)
    claim = Attempt(
        "endemic-local-stability",
        "Local stability of the endemic state",
        ("If ", R0 > 1, f", every {name} is locally asymptotically stable.") if side else always,
        "the Routh-Hurwitz criterion, with the equilibrium's own coordinates as free variables",
        ("gantmacher1959",),
    )
    if unique_above_threshold(study):
        always = ("Whenever ", R0 > 1, f", the {name} is locally asymptotically stable.")
    try:
        return claim.with_proof(*routh_hurwitz(study, ()), statement=always)
    except Unavailable as failure:
        obstacle = str(failure)
    attracts = optional(attraction, study)
    if (attracts or not optional(sighting, study, side, UNSTABLE)) and (
        steps := optional(routh_hurwitz, study, side)
    ):
        return claim.with_proof(*steps)
    if attracts:
        text = "This is part of the theorem on its global stability, whose proof does not use it."
        statement = claim.statement if attracts.above else always
        return replace(claim, method="", sources=()).with_proof(Step((text,)), statement=statement)
    return refutation(study, claim, obstacle, side, UNSTABLE, instability)


def instability(study: Study, found: Sighting) -> Prose:
    from flumath.theorems.bifurcation.hopf import hopf_point  # a proof needs no numpy

    reason = say(
        "{}the endemic equilibrium with {} is unstable: its Jacobian has {}.",
        reproduction_at(study, found.point),
        described(found.chosen),
        growth(found.chosen),
    )
    try:
        hopf = hopf_point(study, found)
    except TooLarge:
        return reason
    if hopf is None:
        return reason
    sides = (Eq(hopf.parameter, number(float(x)), evaluate=False) for x in (hopf.stable_at, hopf.unstable_at))
    return say(
        "{} With the other values fixed, the pair crosses the imaginary axis in a Hopf bifurcation at"
        " {}, with angular frequency {}. That point is located numerically; the equilibrium is "
        "certified stable at {} and unstable at {}.",
        reason,
        Eq(hopf.parameter, number(hopf.value), evaluate=False),
        number(hopf.frequency),
        next(sides),
        next(sides),
    )
