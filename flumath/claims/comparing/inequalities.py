"""A stated comparison: at one point, or for all admissible values."""

from collections.abc import Iterable
from dataclasses import replace

from sympy import Expr, Le, S, Symbol

from flumath.algebra.budget import TooLarge, budget
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined, sign
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import allowing_zero, certify, empty, prove, refute
from flumath.catalogue.equilibria import closed_form, starred_equations
from flumath.claims.admissible import is_inhabited
from flumath.claims.comparing.digits import NUMERICAL, equilibria_at
from flumath.claims.comparing.equality import equal
from flumath.claims.comparing.identities import eliminated, rarest_first, same_sign
from flumath.claims.comparing.sampling import situations, values_in
from flumath.claims.feasible import ceilings, room, within
from flumath.claims.finding import Finding, joined, sentence
from flumath.claims.granted import all_positive, disease_free_is_feasible
from flumath.claims.setting import RELATIONS, Setting
from flumath.claims.witnesses import at_rest
from flumath.interpretation.disease_free import disease_free
from flumath.model.prose import Prose, listed
from flumath.study.evidence import Counterexample, Open, Proof
from flumath.study.steps import Unavailable, optional
from flumath.study.witness import Holds
from flumath.theorems.dynamics import endemic_is_interior, needs
from flumath.theorems.suppositions import suppose

_SAMPLES = 40
_WORK = 2e6
_NOT_MET = ("The inequality is not met there.",)


def judge_comparison(setting: Setting, excess: Expr, relation: str, feasible: bool = True) -> Finding:
    """`excess relation 0`, at the claim's values or at all admissible ones.

    An equilibrium in it is supposed `feasible`, unless that is what it asserts or denies.
    """
    claim = setting.claim
    if claim.values is not None and not setting.varies(excess):
        return _at_point(setting, excess, relation)
    if claim.values is not None:
        excess = substitute(setting.scope.formula(excess), setting.point)
    if relation == "=":
        outcome = equal(setting, excess, S.Zero)
        found = Finding(claim, outcome.evidence, sentence(outcome.reason) if outcome.reason else ())
    else:
        inequality = Inequality(excess if ">" in relation else -excess, "=" not in relation)
        try:
            found = _prove(setting, inequality, feasible)
        except Unavailable as obstacle:
            found = _sample(setting, inequality, sentence(obstacle))
    if found.proved and feasible and setting.scope.starred(setting.scope.formula(excess)):
        require_existence(setting)
        suppose(setting.study, (f"the {setting.place} exists",), granted=True)
    return found


def require_existence(setting: Setting) -> None:
    """Of an equilibrium that the claim's condition rules out, anything would be true."""
    if not _can_exist(setting):
        raise Unavailable(f"no admissible values were found at which the {setting.place} exists")


def _can_exist(setting: Setting) -> bool:
    try:
        state = closed_form(setting.study, setting.place)
    except Unavailable:
        return bool(situations(setting, setting.scope.stars.values(), 1))
    return is_inhabited(setting.region.where(*_feasible(setting, state.values())), setting.preferred)


def _feasible(setting: Setting, components: Iterable[Expr]) -> list[Inequality]:
    values = dict.fromkeys(substitute(setting.special(value), setting.given) for value in components)
    return [Inequality(value) for value in values if value != 0]


def _at_point(setting: Setting, excess: Expr, relation: str) -> Finding:
    claim, point = setting.claim, setting.point
    states = equilibria_at(setting, [excess], point)
    if not states:
        raise Unavailable(f"there is no {setting.place} at these values")
    values = [setting.scope.evaluate([excess], point, state)[0] for state in states]
    answers = {None if side is None else RELATIONS[relation](side, 0) for side in map(sign, values)}
    if any(one.numerical for one in setting.scope.deferred.values()):
        setting.note(NUMERICAL)
    if answers == {False}:
        return Finding(claim, Counterexample(point, at_rest(setting.study, states)), _NOT_MET)
    if answers == {True}:
        return Finding(claim, Proof())
    raise Unavailable(
        "the two sides could not be told apart"
        if None in answers
        else "it holds at only some of the equilibria"
    )


def _prove(setting: Setting, inequality: Inequality, feasible: bool) -> Finding:
    """Raises `Unavailable`, with what was tried, if it finds neither a proof nor a counterexample."""
    claim, region, scope = setting.claim, setting.region, setting.scope
    formula = setting.special(inequality.expression)
    inequality = replace(inequality, expression=formula)
    admissible = f"for all admissible values{' that meet its condition' * bool(claim.condition)}"
    if scope.starred(formula) and feasible:
        admissible += f", wherever the {setting.place} exists"
    proved = Finding(claim, Proof(), (f"Proved {admissible}.",))
    is_general = setting.varies(formula) or scope.starred(formula)
    if is_general and feasible and certify(inequality, allowing_zero(region, _may_vanish(setting, formula))):
        return proved
    state: dict[Symbol, Expr] = {}
    if scope.starred(formula):
        try:
            state = {x: setting.special(v) for x, v in closed_form(setting.study, setting.place).items()}
        except Unavailable as obstacle:
            if feasible and _at_any_equilibrium(setting, inequality):
                return proved
            raise Unavailable(f"{obstacle}, and its equations alone gave no proof") from None
        formula = substitute(formula, state)
        region = region.where(*_feasible(setting, state.values() if feasible else ()))
    inequality = replace(inequality, expression=formula)
    if setting.varies(formula):  # it is meant on the invariant region, so a witness must lie in that
        region = within(region, room(setting.study), setting.given)
        proved = replace(proved, explanation=(f"Proved on the invariant region, {admissible}.",))
    given = (c for c in setting.region.constraints if claim.condition and c.strict >= inequality.strict)
    if any(same_sign(formula, c.expression, setting.study.model.region) for c in given) and not empty(region):
        return proved  # it is the condition, rearranged
    found = prove(inequality, region, setting.preferred)
    if found.holds:
        return proved
    if setting.varies(formula) and (most := optional(ceilings, setting.study)):
        smaller = within(region, tuple(value - x for x, value in most.items()), setting.given)
        if prove(inequality, smaller, setting.preferred).holds:
            limits = listed([Le(x, value, evaluate=False) for x, value in most.items()])
            return replace(
                proved, explanation=("Proved on the invariant region with ", *limits, f", {admissible}.")
            )
    with setting.study.recording(passed_up=False):
        free = optional(disease_free, setting.study)
    if found.witness is None or (free and not symbols_of(formula).isdisjoint(free.implicit)):
        raise Unavailable(found.reason or "it fails only where the disease-free state is taken to be free")
    witness = found.witness
    if replace(inequality, strict=False).holds_at(witness):  # the two sides are equal there: look for worse
        witness = refute(replace(inequality, strict=False), region, setting.preferred) or witness
    against = Counterexample(setting.witness(witness), (Holds(inequality.negated()),))
    asserted = () if feasible else all_positive(state.values(), setting.study.model.region)
    return Finding(claim, against, _NOT_MET, holds_if=_forgotten(setting, inequality, region, asserted))


def _forgotten(
    setting: Setting, inequality: Inequality, region: Region, asserted: tuple[Inequality, ...]
) -> tuple[Inequality, ...]:
    """Of the conditions that papers take for granted, a few with which a false inequality is proved."""
    if setting.pinned or not setting.diagnosing:
        return ()
    with setting.study.recording(passed_up=False):
        usual = [optional(source, setting.study) or () for source in (disease_free_is_feasible, needs)]
    kept = list(dict.fromkeys((*asserted, *usual[0], *usual[1])))

    def suffice(conditions: list[Inequality]) -> bool:
        there = region.where(*(replace(c, expression=setting.special(c.expression)) for c in conditions))
        return bool(conditions and certify(inequality, there)) and is_inhabited(there, setting.preferred)

    if not suffice(kept):
        return ()
    for condition in kept[::-1]:
        if suffice(fewer := [other for other in kept if other != condition]):
            kept = fewer
    return tuple(kept)


def _may_vanish(setting: Setting, formula: Expr) -> list[Symbol]:
    """The components of an equilibrium in the formula that are not known to be positive."""
    if not setting.scope.starred(formula):
        return []
    study, place = setting.study, setting.place
    positive = set(place.present)
    if place.kind == "endemic":
        positive = set(study.model.states if optional(endemic_is_interior, study) else ())
    return [y for x, y in setting.scope.stars.items() if x not in positive and y in symbols_of(formula)]


def _at_any_equilibrium(setting: Setting, inequality: Inequality) -> bool:
    """Prove it with no closed form: solve the equilibrium equations for rates, leaving the states free."""
    study, region = setting.study, setting.region
    if setting.place.kind != "endemic" or not optional(endemic_is_interior, study):
        return False
    equations = [substitute(zero, setting.fixed) for zero in starred_equations(study).values()]
    unbounded = (x for x in study.model.parameters if x not in region.fractions | region.signed)
    rates = rarest_first(unbounded, equations)
    carried = [inequality.expression, *rates, *(c.expression for c in region.constraints)]
    try:
        with budget(_WORK):
            formula, *rest = eliminated(equations, rates, region, *carried)
    except (TooLarge, Undefined):
        return False
    positive = [Inequality(value) for value in rest[: len(rates)] if not value.is_Symbol]
    met = [replace(c, expression=e) for c, e in zip(region.constraints, rest[len(rates) :], strict=False)]
    there = replace(region, constraints=(*positive, *met))
    return bool(certify(replace(inequality, expression=formula), there)) and not empty(there)


def _sample(setting: Setting, inequality: Inequality, tried: Prose) -> Finding:
    """Look for a counterexample among values at which every equilibrium is known."""
    formula, examined = inequality.expression, 0
    is_numerical = any(one.numerical for one in setting.scope.deferred.values())
    first = [] if setting.varies(formula) or is_numerical else situations(setting, [formula], 1)
    for situation in situations(setting, [formula], _SAMPLES) if first and first[0].complete else ():
        signs = [sign(value) for (value,) in values_in(setting, [formula], situation)]
        if signs and set(signs) <= {-1, 0 if inequality.strict else -1} and situation.complete:
            facts = at_rest(setting.study, situation.states)
            return Finding(setting.claim, Counterexample(situation.point, facts), _NOT_MET)
        examined += bool(signs)
    sampled = (f"It did not fail at any of {examined} sampled sets of values.",) if examined else ()
    return Finding(setting.claim, Open(), joined(tried, sampled))
