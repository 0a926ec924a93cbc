"""Global stability of the disease-free state, by comparing the infected states with their linearisation.

The irreducible blocks of F - V die out one after another, each once the bounds known so far give
x' <= (F - V) x for it. At R0 = 1 the left Perron vector is a Lyapunov function (Shuai and van den Driessche).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice

from sympy import Add, Eq, Expr, Le, S, Symbol

from flumath.algebra.calculus import derivative, slopes_at, substitute
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.signs import Certificate
from flumath.algebra.tidy import tidy
from flumath.analysis.next_generation.matrices import next_generation, transition_inverse
from flumath.interpretation.domain import domain
from flumath.interpretation.names import fresh_symbols
from flumath.model.prose import Prose, listed, say
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.theorems.conditions import BELOW, Conditions
from flumath.theorems.counterexamples.search import lasting_infection, persisting, refutation
from flumath.theorems.dynamics import dynamics, forced_positive
from flumath.theorems.methods.comparison import Limits
from flumath.theorems.notation import few, variable
from flumath.theorems.stability.disease_free_local import Threshold, irreducible, threshold_behaviour
from flumath.theorems.stability.regularity import ENTIRE, is_regular, require_bounded
from flumath.theorems.suppositions import relation
from flumath.theorems.theorem import Attempt, Step, rate_of
from flumath.theorems.well_posed.positivity import suppose_start

_MOST_SHOWN = 6
_MOST_TERMS_TOGETHER = 12
_MOST_STEPS = 12
_MOST_STRICT = 40  # states, beyond which the case R0 = 1 is not tried
_MOST_FACES = 2  # states that may vanish on a solution with infection, each doubling the signs to prove
_CONCLUSION = Step(
    (
        "So every limit set is the disease-free state. It is stable too, since an unstable equilibrium "
        "is left by some other solution that is bounded for all time.",
    )
)
_DOWNSTREAM = Step(
    ("Infected states fed only by those now zero obey stable linear equations, and are zero too.",)
)


@dataclass(frozen=True)
class Extinction:
    """The infection dies out where R0 < 1. If `settles`, every solution tends to the disease-free state."""

    at_one: bool  # the same holds at R0 = 1
    settles: bool
    started: tuple[Symbol, ...]  # logistic states, which must be positive at the start
    steps: tuple[Step, ...]


@step()
def extinction(study: Study, conditions: Conditions) -> Extinction:
    """The proof may use the conditions, which are on the parameters alone."""
    threshold = threshold_behaviour(study)
    require_bounded(study, threshold.asymptotic)
    limits = Limits(study, dynamics(study).region.where(*conditions), threshold.isolated, domain(study))
    at_one = clear_infection(limits, threshold)
    settles = limits.at_rest(threshold)
    steps = (
        Step(ENTIRE),
        *_brief(limits.steps),
        *[_CONCLUSION] * settles,
        *_lyapunov_function(limits, threshold),
    )
    return Extinction(at_one, settles, tuple(limits.started), steps)


def clear_infection(limits: Limits, threshold: Threshold) -> bool:
    """Show that every infected state is zero, or raise `Unavailable`. True if that holds at R0 = 1 too."""
    pending = [block for block in threshold.blocks if block[0] not in limits.fixed]
    at_one = True
    while pending:
        before = len(pending)
        for block in list(pending):
            if (strict := _clear(limits, threshold, block)) is not None:
                at_one = at_one and strict
                pending.remove(block)
        if len(pending) == before and not (
            limits.settle()
            or limits.bound_states()
            or limits.fade()
            or limits.bound_totals()
            or limits.bound_within_totals()
        ):
            raise Unavailable(
                "the infected states are not proved to grow at most as their linearisation does"
            )
    return at_one


def _clear(limits: Limits, threshold: Threshold, block: Sequence[Symbol]) -> bool | None:
    """Show that a block dies out if R0 < 1. None if that fails; otherwise whether it does at R0 = 1 too."""
    gaps: dict[Symbol, tuple[Expr, Certificate]] = {}
    for x in block:
        linear = Add(*(entry * y for y, entry in threshold.matrix[x].items() if y in block))
        try:
            gap = linear - limits.now(limits.system.rates[x])
        except Undefined:
            return None
        short = len(limits.system.terms[x]) <= _MOST_TERMS_TOGETHER
        if not (short and vanishes(gap)):
            if not (proof := (short and limits.certify(gap)) or _term_by_term(limits, block, x)):
                return None
            gaps[x] = gap, proof
    infects = not threshold.infecting.isdisjoint(block)
    strict = not infects or _strict(limits, block, [gap for gap, _ in gaps.values()])
    if infects or gaps:
        limits.steps += _comparison(limits, block, gaps, infects and strict)
    elif limits.steps[-1:] != [_DOWNSTREAM]:
        limits.steps.append(_DOWNSTREAM)
    limits.fixed |= dict.fromkeys(block, S.Zero)
    return strict


def _term_by_term(limits: Limits, block: Sequence[Symbol], x: Symbol) -> Certificate | None:
    """A rate is at most its linear part if each of its terms is."""
    proof, inside = None, frozenset(block)
    for part, coefficient in limits.system.terms[x].items():
        try:
            linear = Add(*(slope * y for y, slope in slopes_at(part, limits.target, inside).items()))
            proof = limits.certify(coefficient * (linear - limits.now(part)))
        except Undefined:
            return None
        if not proof:
            return None
    return proof


def _strict(limits: Limits, block: Sequence[Symbol], gaps: list[Expr]) -> bool:
    """Whether some gap is positive whenever the block's states are.

    That needs the states in it to be strictly below their bounds. At its bound a state is at a maximum,
    which it cannot be if its rate is strictly less than the one that it was compared with.
    """
    system = limits.system
    if (
        limits.implicit
        or not gaps
        or len(system.states) > _MOST_STRICT
        or not irreducible(limits.study, tuple(block))
    ):
        return False
    if not is_regular(limits.study):
        return False
    present = forced_positive(system, block, at_rest=False)

    def positive_throughout(formula: Expr, present: frozenset[Symbol], bounded: bool) -> bool:
        unsure = [x for x in system.states_in(formula) if x not in present]
        faces = chain.from_iterable(combinations(unsure, n) for n in range(len(unsure) + 1))
        try:
            return len(unsure) <= _MOST_FACES and all(
                limits.positive(substitute(formula, dict.fromkeys(face, S.Zero)), bounded) for face in faces
            )
        except Undefined:
            return False

    def below_bound(x: Symbol) -> bool:
        if x in limits.upper:
            return x in limits.slack and positive_throughout(limits.slack[x], present | {x}, bounded=False)
        members = next((members for members in limits.totals if x in members), None)
        return members is None or any(y != x and y in present for y in members)

    return any(
        all(map(below_bound, system.states_in(gap))) and positive_throughout(gap, present, bounded=True)
        for gap in gaps[:3]
    )


def _comparison(
    limits: Limits, block: Sequence[Symbol], gaps: dict[Symbol, tuple[Expr, Certificate]], at_one: bool
) -> list[Step]:
    x = variable(limits.study, "xyz")
    g, A = (next(fresh_symbols(limits.study, stems)) for stems in ("gfq", "AMB"))
    split = Symbol("F") - Symbol("V")
    if single := len(block) == 1:
        x = block[0]
        opening = say("Let {} be the entry of {} for {}. Then ", A, split, x)
    else:
        opening = say("Let {} be the vector of {}, and {} their block of {}. Then ", x, few(block), A, split)
    linear, zero = Eq(rate_of(x), A * x, evaluate=False), Eq(x, 0, evaluate=False)
    opening += (Eq(rate_of(x), A * x - g, evaluate=False) if gaps else linear,)
    shown = list(gaps)[:_MOST_SHOWN] if len(block) <= 2 * _MOST_SHOWN else []
    names = {y: g if single else Symbol(f"{g.name}_{block.index(y) + 1}") for y in shown}
    parts = tuple(Eq(name, _readable_gap(limits, block, y), evaluate=False) for y, name in names.items())
    if shown:
        others = ". Its components that are not zero are" if len(shown) == len(gaps) < len(block) else ":"
        opening += say(", where {} is not negative{}", g, others)
    else:
        opening += say(", where no component of {} is negative.", g) if gaps else (".",)
    stable = say("stable. It is non-negative off its diagonal, so comparison with {} gives", linear)
    closing = say("If {}, then {} is {} {}.", R0 < 1, A, "negative, so" if single else stable, zero)
    if at_one:
        weighted = x if single else say("{}, weighted by the positive left Perron vector of {},", x, A)
        closing += say(
            " If {}, then {} falls strictly unless it is zero, because of {}.", Eq(R0, 1), weighted, g
        )
        closing += say(" By LaSalle's principle it tends to zero at both ends of time, so again {}.", zero)
    proofs = tuple(proof for _, proof in islice(gaps.values(), _MOST_SHOWN))
    return [Step(opening, parts, filed=proofs), Step(closing)]


def _linear_part(limits: Limits, formula: Expr, block: Sequence[Symbol]) -> Expr:
    """The linearisation in the block's states at the disease-free state, written with names such as S^0."""
    slopes = slopes_at(limits.sized(formula), limits.shown, frozenset(block))
    return Add(*(slope * y for y, slope in slopes.items()))


def _readable_gap(limits: Limits, block: Sequence[Symbol], x: Symbol) -> Expr:
    rate = limits.system.rates[x]
    return tidy(_linear_part(limits, rate, block) - limits.now(rate, short=True))


def _brief(steps: list[Step]) -> list[Step]:
    if len(steps) <= _MOST_STEPS:
        return steps
    return [
        *steps[: _MOST_STEPS - 2],
        Step(("The remaining states are treated in the same way, one block after another.",)),
    ]


def _lyapunov_function(limits: Limits, threshold: Threshold) -> tuple[Step, ...]:
    """If new infections enter one state only, its row of F V^-1 gives the Lyapunov function's weights."""
    study = limits.study
    split = next_generation(study)
    if (
        sum(map(bool, split.sparse_F.values())) != 1
        or not threshold.infecting
        or len(split.infected) > _MOST_SHOWN
    ):
        return ()
    (entry,), places = threshold.infecting, {x: i for i, x in enumerate(split.infected)}
    block = next(block for block in threshold.blocks if entry in block)
    if len(block) == 1 or (inverse := optional(transition_inverse, study)) is None:
        return ()
    new = _linear_part(limits, split.new_infections[places[entry]], block)
    weights = {x: Add(*(derivative(new, y) * inverse[places[y], places[x]] for y in block)) for x in block}
    name = next(fresh_symbols(study, "LWU"))
    function = Add(*((R0 if x == entry else tidy(weight)) * x for x, weight in weights.items()))
    formulas = Eq(name, function, evaluate=False), Le(rate_of(name), (R0 - 1) * tidy(new), evaluate=False)
    return (Step(("In closed form, a Lyapunov function within these bounds is",), formulas),)


@step("the global stability of the disease-free state")
def disease_free_global(study: Study, conditions: Conditions = ()) -> Attempt:
    """The claim that R0 < 1 is enough for the infection to die out, wherever it starts."""
    threshold = threshold_behaviour(study)
    suppose_start(study)
    claim = Attempt(
        "disease-free-global-stability",
        "Global stability of the disease-free state",
        ("If ", R0 < 1, ", the disease-free state is globally asymptotically stable."),
        "comparison with the linearisation and the Perron-vector Lyapunov function",
        ("shuai2013", "lasalle1960"),
    )
    try:
        found = extinction(study, conditions)
    except Unavailable as obstacle:
        return refutation(study, claim, obstacle, (*conditions, BELOW), lasting_infection(study), persisting)
    start = say(" with {} at the start", listed([x > 0 for x in found.started])) if found.started else ()
    if found.settles:
        outcome = say(
            "the disease-free state is globally asymptotically stable: it attracts every solution{}.", start
        )
    else:
        small = " whose population starts no larger than in the disease-free state" * (not threshold.isolated)
        outcome = say(
            "the infection dies out: every infected state tends to zero, on every solution{}{}.", start, small
        )
    side: Prose = ("If ", *listed([*map(relation, conditions), R0 <= 1 if found.at_one else R0 < 1]), ", ")
    title = claim.title if found.settles else "Extinction of the infection"
    return replace(claim, title=title).with_proof(*found.steps, statement=(*side, *outcome))
