"""Positivity: on each face of the model's domain the vector field points inward."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Add, Basic, Eq, Expr, Ge, S, Symbol, Tuple

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, sign
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality
from flumath.algebra.signs import Certificate, refute
from flumath.interpretation.domain import domain, inward
from flumath.model.prose import Prose, listed
from flumath.study.evidence import Counterexample
from flumath.study.steps import Study, optional, step
from flumath.study.witness import Fact, Holds
from flumath.systems.tangency import WORK, Face, face_of
from flumath.theorems.suppositions import relation, suppose
from flumath.theorems.theorem import Attempt, Step, rate_of

_MOST_SHOWN = 12
_MOST_STATED = 4


@dataclass(frozen=True)
class Positivity:
    attempt: Attempt
    implicit: tuple[Expr, ...] = ()  # compartments with no equation, which stay non-negative too
    assumed: tuple[Inequality, ...] = ()  # of the parameters


@step("positivity")
def positivity(study: Study) -> Positivity:
    edges = domain(study)
    names = {meaning: name for name, meaning in study.model.meanings.items()}
    inside = _in_short([Ge(names.get(edge, edge), 0, evaluate=False) for edge in edges])
    also: Prose = (", with ", *inside, ",") if inside else ()
    statement = ("A solution that starts non-negative", *also, " remains so for as long as it exists.")
    claim, found = Attempt("positivity", "Positivity", statement), inward(study, edges)
    if found.failed is not None:
        return Positivity(_failure(study, claim, found.failed, found.assumed))
    for condition in found.assumed:
        suppose(study, condition)
    proved = replace(claim, method="Nagumo's tangency condition").with_proof(*_steps(found.inward, names))
    return Positivity(proved, edges, found.assumed)


def suppose_start(study: Study) -> None:
    """That solutions start in the domain, if that is less than the whole orthant."""
    if edges := [relation(Inequality(edge, False)) for edge in optional(domain, study) or ()]:
        suppose(study, ("solutions start with ", *_in_short(edges)), granted=True)


def _in_short(inequalities: list[Basic]) -> Prose:
    if len(inequalities) <= _MOST_STATED:
        return listed(inequalities)
    return (inequalities[0], " and likewise in the other groups")


def _failure(study: Study, claim: Attempt, edge: Expr, assumed: tuple[Inequality, ...]) -> Attempt:
    on_face = Eq(edge, 0, evaluate=False)
    try:
        face = face_of(study.model, edge, domain(study))
    except Undefined:
        return replace(claim, reason=("The rate of ", edge, " is not defined where ", on_face, "."))
    witness = refute(Inequality(face.rate, False), face.region.where(*assumed), study.values, WORK)
    if witness is None:
        return replace(
            claim, reason=("Where ", on_face, " the sign of its rate, ", face.rate, ", was not settled.")
        )
    culprits = [term for term in Add.make_args(face.rate) if sign(evaluate(term, witness)) == -1]
    cause, does = ("The causes are the terms ", "do") if culprits[1:] else ("The cause is the term ", "does")
    reason: Prose = ("Where ", on_face, ", its rate ", face.rate, " is then negative, so ", edge)
    reason += (" falls below zero. ", cause, *listed(culprits or [face.rate]))
    reason += (f", which {does} not vanish with ", edge, ".")
    parameters_first = Point({x: witness[x] for x in sorted(witness, key=lambda x: x in study.model.states)})
    return replace(
        claim, evidence=Counterexample(parameters_first, _leaving(study, face, witness)), reason=reason
    )


def _leaving(study: Study, face: Face, witness: Point) -> tuple[Fact, ...]:
    """That the witness is on the face, and that the equations as typed lead out through it."""
    typed = {x: substitute(study.as_typed.rates[x], study.put) for x in study.model.states}
    rate = Add(*(derivative(face.edge, x) * typed[x] for x in symbols_of(face.edge) & typed.keys()))
    more = {
        x: S.Zero if x == face.edge else S.Half
        for x in symbols_of(rate) | symbols_of(face.edge)
        if x == face.edge or x not in witness
    }
    return Holds(Inequality(-face.edge, False), more), Holds(Inequality(-rate), more)


def _steps(proved: Sequence[tuple[Face, Certificate]], names: dict[Expr, Symbol]) -> tuple[Step, ...]:
    def slope(face: Face) -> Eq:
        return Eq(rate_of(names.get(face.edge, face.edge)), face.rate.xreplace(names), evaluate=False)

    def zero(face: Face) -> Eq:
        return Eq(names.get(face.edge, face.edge), 0, evaluate=False)

    evident = [face for face, certificate in proved if not certificate.lemmas or len(proved) > _MOST_SHOWN]
    shown = evident if len(proved) <= _MOST_SHOWN else evident[:4]
    text = "Where one variable is zero and none is negative, its rate is not negative"
    if len(shown) < len(evident):
        text += f". This was proved for each of the {len(evident)} variables; the first are"
    steps = [Step((text + ":",), tuple(Tuple(slope(face), zero(face)) for face in shown))] if shown else []
    for face, certificate in proved:
        if face not in evident:
            steps.append(
                Step(("Where ", zero(face), ", ", slope(face), " is not negative."), certificate=certificate)
            )
    return (*steps, Step(("So no solution crosses a face of the domain.",)))
