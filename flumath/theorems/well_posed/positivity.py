"""Positivity: on each face of the model's domain the vector field points inward.

The domain is the non-negative orthant, cut down by any compartment that the model leaves implicit,
such as S = 1 - I - R. Signs are proved inside each face; they extend to its edges by continuity.
"""

from dataclasses import dataclass

from sympy import Add, Eq, Expr, Ge, Mul, S, Symbol, Tuple, preorder_traversal

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, sign
from flumath.algebra.point import Point
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import Certificate, certify, empty, nonnegative, positive, refute
from flumath.algebra.tidy import tidy
from flumath.interpretation.infected import infected
from flumath.interpretation.populations import populations
from flumath.interpretation.terms import terms
from flumath.model.prose import Prose, listed
from flumath.study.evidence import Counterexample
from flumath.study.steps import Study, optional, step
from flumath.study.witness import Fact, Holds
from flumath.systems.terms import factors_of, leaning, remainders_of
from flumath.theorems.suppositions import relation, suppose, trial
from flumath.theorems.theorem import Attempt, Step, rate_of
from flumath.theorems.well_posed.balance import net_terms, shared_rate

_WORK = 4e4
_MOST_SHOWN = 12
_MOST_STATED = 4
_MOST_IMPLICIT = 60
KEY, TITLE = "positivity", "Positivity"


@dataclass(frozen=True)
class Positivity:
    attempt: Attempt
    implicit: tuple[Expr, ...] = ()  # compartments with no equation, which stay non-negative too
    assumed: tuple[Inequality, ...] = ()  # of the parameters


@dataclass(frozen=True)
class _Face:
    edge: Expr  # zero on the face
    rate: Expr  # its rate of change there
    region: Region

    def certify(self, assumed: list[Inequality]) -> Certificate | None:
        return certify(Inequality(self.rate, False), self.region.where(*assumed), _WORK)


@step("positivity")
def positivity(study: Study) -> Positivity:
    found = _positivity(study)
    for condition in found.assumed:
        suppose(study, condition)
    return found


def suppose_start(study: Study) -> None:
    """That solutions start in the domain, if that is less than the whole orthant."""
    with trial(study):
        domain = optional(positivity, study)
    if edges := [relation(Inequality(edge, False)) for edge in (domain.implicit if domain else ())]:
        shown = (
            listed(edges) if len(edges) <= _MOST_STATED else (edges[0], ", and likewise in the other groups")
        )
        suppose(study, ("solutions start with ", *shown), granted=True)  # no other state has a meaning


def _positivity(study: Study) -> Positivity:
    """Where the plain domain fails, a smaller one may be what the author has in mind."""
    found = _on_domain(study, _invariant(study, _implicit_compartments(study)))
    if found.attempt.has_proof or len(study.model.states) > _MOST_IMPLICIT:
        return found
    differences = [*_implicit_compartments(study), *_differences(study)]
    for edges in (differences, [*differences, *_capacities(study)]):
        kept = _invariant(study, edges)
        roomy = kept and not empty(study.model.region.where(*map(Inequality, kept)), _WORK)
        if roomy and (smaller := _on_domain(study, kept)).attempt.has_proof:
            return smaller
    return found


def _on_domain(study: Study, implicit: list[Expr]) -> Positivity:
    states = study.model.states
    names = {meaning: name for name, meaning in study.model.meanings.items()}
    inside = [Ge(names.get(edge, edge), 0, evaluate=False) for edge in implicit]
    also: Prose = (", with ", *listed(inside), ",") if 0 < len(inside) <= _MOST_STATED else ()
    if len(inside) > _MOST_STATED:
        also = (", with ", inside[0], " and likewise in the other groups,")
    statement = ("A solution that starts non-negative", *also, " remains so for as long as it exists.")
    assumed: list[Inequality] = []
    proved: list[tuple[_Face, Certificate]] = []
    for edge in (*states, *implicit):
        try:
            face = _face(study, edge, implicit)
        except Undefined:
            reason = ("The rate of ", edge, " is not defined where ", Eq(edge, 0, evaluate=False), ".")
            return Positivity(Attempt(KEY, TITLE, statement, reason=reason))
        certificate = face.certify(assumed)
        if not certificate and (more := _natural_assumptions(study, face, assumed)):
            certificate = face.certify(assumed := [*assumed, *more])
        if not certificate:
            return Positivity(_failure(study, face, statement, assumed))
        proved.append((face, certificate))
    attempt = Attempt(KEY, TITLE, statement, "Nagumo's tangency condition").with_proof(*_steps(proved, names))
    return Positivity(attempt, tuple(implicit), tuple(assumed))


def _implicit_compartments(study: Study) -> list[Expr]:
    """Remainders such as 1 - I - R that act as compartments."""
    ill = optional(infected, study) or ()
    return [
        remainder
        for x, own in terms(study).items()
        for part in own
        for remainder in remainders_of(part)
        if (x in ill or x not in factors_of(part)) and _is_linear(study, remainder)
    ]


def _differences(study: Study) -> list[Expr]:
    """Any factor that is one thing less some states, such as N - I - R where N has an equation."""
    states = frozenset(study.model.states)
    products = (
        node for rate in study.model.rates.values() for node in preorder_traversal(rate) if node.is_Mul
    )
    return [
        total
        for product in products
        for total in remainders_of(product)
        if [leaning(term) for term in total.args].count(-1) == len(total.args) - 1
        if all(leaning(term) == 1 or not states.isdisjoint(symbols_of(term)) for term in total.args)
        if _is_linear(study, total)
    ]


def _capacities(study: Study) -> list[Expr]:
    """For each population with a constant inflow and a common death rate, its room below their ratio."""
    found = []
    for members in populations(study):
        net = net_terms(study, dict.fromkeys(members, S.One))
        death = -shared_rate([net.get(x, S.Zero) for x in members])
        if S.One in net and positive(death, study.model.region) and not study.model.time:
            found.append(net[S.One] / death - Add(*members))
    return found


def _is_linear(study: Study, total: Expr) -> bool:
    varying = {*study.model.states, study.model.time}
    return study.model.time not in symbols_of(total) and all(
        varying.isdisjoint(symbols_of(derivative(total, x))) for x in symbols_of(total) & varying
    )


def _invariant(study: Study, edges: list[Expr]) -> list[Expr]:
    """Those that solutions cannot make negative."""
    kept = list(dict.fromkeys(edges)) if len(set(edges)) <= _MOST_IMPLICIT else []
    try:
        while leaky := [edge for edge in kept if not _face(study, edge, kept).certify([])]:
            kept = [edge for edge in kept if edge not in leaky]
    except Undefined:
        return []
    return kept


def _face(study: Study, edge: Expr, implicit: list[Expr]) -> _Face:
    model = study.model
    if edge.is_Symbol:
        rate, onto, conditions = model.rates[edge], {edge: S.Zero}, []
        rate = substitute(rate, onto)
    else:
        members = [x for x in model.states if x in symbols_of(edge)]
        rates = {x: model.rates[x].xreplace({edge: S.Zero}) for x in members}
        rate = tidy(Add(*(derivative(edge, x) * rates[x] for x in members)))
        onto, conditions = {}, [Inequality(edge, False), Inequality(-edge, False)]
    near = [other for other in implicit if other != edge and symbols_of(other) & symbols_of(rate)]
    conditions += [Inequality(substitute(other, onto), False) for other in near]
    return _Face(edge, rate, model.region.where(*conditions))


def _natural_assumptions(study: Study, face: _Face, assumed: list[Inequality]) -> list[Inequality]:
    """That a rate written as a difference, such as (1 - p - q)*gamma, is not negative."""
    states, region = frozenset(study.model.states), study.model.region.where(*assumed)
    factors = dict.fromkeys(factor for term in Add.make_args(face.rate) for factor in Mul.make_args(term))
    found = [
        Inequality(factor, False)
        for factor in factors
        if states.isdisjoint(symbols_of(factor)) and not factor.is_Rational
        if not nonnegative(factor, region, _WORK) and not positive(-factor, region, _WORK)
    ]
    plausible = all(condition.holds_at(study.values) is not False for condition in found)
    return found if found and plausible and not empty(region.where(*found), _WORK) else []


def _failure(study: Study, face: _Face, statement: Prose, assumed: list[Inequality]) -> Attempt:
    others = [x for x in study.model.states if x != face.edge]
    witness = refute(Inequality(face.rate, False), face.region.where(*assumed), study.values, _WORK)
    on_face = Eq(face.edge, 0, evaluate=False)
    if witness is None:
        reason: Prose = ("Where ", on_face, " the sign of its rate, ", face.rate, ", was not settled.")
        return Attempt(KEY, TITLE, statement, reason=reason)
    culprits = [term for term in Add.make_args(face.rate) if sign(evaluate(term, witness)) == -1]
    reason = (
        *(
            "Where ",
            on_face,
            ", its rate ",
            face.rate,
            " is then negative, so ",
            face.edge,
            " falls below zero. ",
        ),
        *(
            "The causes are the terms " if len(culprits) > 1 else "The cause is the term ",
            *listed(culprits or [face.rate]),
        ),
        *(", which " + ("do" if len(culprits) > 1 else "does") + " not vanish with ", face.edge, "."),
    )
    ordered: dict[Symbol, Expr] = {x: witness[x] for x in sorted(witness, key=lambda x: x in others)}
    facts = _leaving(study, face, witness)
    return Attempt(KEY, TITLE, statement, evidence=Counterexample(Point(ordered), facts), reason=reason)


def _leaving(study: Study, face: _Face, witness: Point) -> tuple[Fact, ...]:
    """That the witness is on the face, and that the equations as typed lead out through it."""
    typed = {x: substitute(study.as_typed.rates[x], study.put) for x in study.model.states}
    rate = Add(*(derivative(face.edge, x) * typed[x] for x in symbols_of(face.edge) & typed.keys()))
    more = {
        x: S.Zero if x == face.edge else S.Half
        for x in symbols_of(rate) | symbols_of(face.edge)
        if x == face.edge or x not in witness
    }
    return Holds(Inequality(-face.edge, False), more), Holds(Inequality(-rate), more)


def _steps(proved: list[tuple[_Face, Certificate]], names: dict[Expr, Symbol]) -> tuple[Step, ...]:
    def slope(face: _Face) -> Eq:
        return Eq(rate_of(names.get(face.edge, face.edge)), face.rate.xreplace(names), evaluate=False)

    def zero(face: _Face) -> Eq:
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
