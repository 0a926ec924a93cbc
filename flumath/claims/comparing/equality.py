"""Whether a stated formula equals the true one: everywhere, or at an equilibrium with no closed form."""

from dataclasses import dataclass

from sympy import Dummy, Expr, S

from flumath.algebra.budget import TooLarge, budget, spend
from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.evaluate import Undefined, evaluate, sign
from flumath.algebra.identity import vanishes
from flumath.algebra.point import Point
from flumath.algebra.rational import Field, coefficients, factors
from flumath.analysis.equilibria.general import Branch, equilibria
from flumath.catalogue.equilibria import branches, starred_equations, starred_formulas
from flumath.claims.comparing.identities import eliminated, identity, rarest_first, same
from flumath.claims.comparing.sampling import Situation, anywhere, at_own_values, situations, values_in
from flumath.claims.comparing.state_order import close
from flumath.claims.setting import Setting
from flumath.claims.witnesses import at_rest
from flumath.interpretation.disease_free import disease_free
from flumath.study.evidence import Counterexample, Evidence, Open, Proof
from flumath.study.steps import Unavailable, optional
from flumath.study.witness import Differs
from flumath.theorems.statements import decide

_WORK = 3e6
_FEW, _MANY = 3, 16  # sets of values
_UNPROVED = "the two agree at every value tried, but no proof of the identity was found"


@dataclass(frozen=True)
class Outcome:
    evidence: Evidence
    reason: str = ""  # why it is open
    only_at: frozenset[tuple[int, int]] | None = None  # the sampled equilibria it fits, if not every one

    @property
    def equal(self) -> bool | None:
        return None if isinstance(self.evidence, Open) else isinstance(self.evidence, Proof)


def equal(setting: Setting, stated: Expr, true: Expr) -> Outcome:
    stated, true = setting.special(stated), setting.special(true)
    if stated == true:
        return Outcome(Proof())
    found = _equal(setting, stated, true)
    held = symbols_of(stated) | symbols_of(true)
    if found.equal is not False or (held <= {*setting.study.model.parameters, *setting.variables}):
        return found
    with setting.study.recording(passed_up=False):
        free = optional(disease_free, setting.study)
    if free and not held.isdisjoint(free.implicit):
        return _by_values(setting, stated, true)
    return _through_values(setting, stated, true) or found


def _through_values(setting: Setting, stated: Expr, true: Expr) -> Outcome | None:
    """A parameter that is in no equation may be meant as an abbreviation, such as N for Lambda/mu."""
    spec = setting.study.spec
    used = {*spec.model.parameters, *spec.experiments.symbols, *symbols_of(true)}
    spare = sorted(x.name for x in symbols_of(stated) - used if x in spec.parameters)
    values = at_own_values(setting, [stated, true]) if spare else None
    if values and close(*values):
        return Outcome(
            Open(),
            reason=f"it is right at the given value of {spare[0]}, which is in no equation: "
            "say what that stands for under `definitions`",
        )
    return None


def _by_values(setting: Setting, stated: Expr, true: Expr) -> Outcome:
    """Where the disease-free state is known only numerically, its components are not free to choose."""
    failure = _search(setting, stated, true, _FEW)[0]
    return _refuted(setting, stated, true, failure) if failure else Outcome(Open(), reason=_UNPROVED)


def _equal(setting: Setting, stated: Expr, true: Expr) -> Outcome:
    if setting.scope.starred(stated, true):
        return _at_equilibrium(setting, stated, true)
    return _everywhere(setting, stated, true)


def _everywhere(setting: Setting, stated: Expr, true: Expr) -> Outcome:
    found = identity(stated, true, setting.region, setting.preferred)
    if found.method == "random evaluation":
        setting.note(
            "The identity is too large to expand: it rests on exact evaluation at random points, "
            "with a chance of error below 2^-100."
        )
    if found.equal is None:
        return Outcome(Open(), reason=_UNPROVED)
    if found.witness is None:
        return Outcome(Proof())
    return Outcome(Counterexample(setting.whole(found.witness), (Differs(stated, true),)))


def _refuted(setting: Setting, stated: Expr, true: Expr, failure: Situation) -> Outcome:
    """The two differ at each equilibrium of the situation."""
    stars = setting.scope.stars
    values = ({stars[x]: v for x, v in state.values.items()} if state else {} for state in failure.states)
    facts = (*at_rest(setting.study, failure.states), *(Differs(stated, true, more) for more in values))
    return Outcome(Counterexample(failure.point, facts))


def _at_equilibrium(setting: Setting, stated: Expr, true: Expr) -> Outcome:
    study, place = setting.study, setting.place
    if vanishes(stated - true):
        return Outcome(Proof())
    solved = optional(equilibria, study) if place.kind != "stable_state" else None
    candidates = branches(study, place) if solved else []
    fitted = [branch for branch in candidates if on_branch(setting, branch, stated, true)]
    if solved and solved.complete and fitted and len(fitted) == len(candidates):
        return Outcome(Proof())
    is_root = bool(fitted) or any(_at_some_root(setting, branch, stated, true) for branch in candidates)
    failure: Situation | None = None
    for count in (_MANY,) if is_root else (1, _FEW, _MANY if candidates else _FEW):
        failure, fits, tried = _search(setting, stated, true, count)
        if failure and not is_root:
            return _refuted(setting, stated, true, failure)
        if is_root and fits:
            if len(fits) < tried:
                setting.note(
                    f"It is proved to solve the equilibrium equations, and is one {place} of several.",
                    if_right=True,
                )
            return Outcome(Proof(), only_at=frozenset(fits) if len(fits) < tried else None)
        if count == 1 and fits and _from_the_equations(setting, stated - true):
            return Outcome(Proof())
    if not tried and place.kind == "endemic" and decide(study, "exists", "endemic", negated=True).holds:
        setting.note("The model has no endemic state, at any admissible values.")
        return Outcome(Counterexample(anywhere(setting), ()))
    if failure is None:
        seen = _UNPROVED if fits else f"it differs from the {place} found, but only in floating point"
        return Outcome(Open(), reason=seen if tried else f"no {place} was found at any value tried")
    if place.kind == "endemic" and decide(study, "unique", "endemic").holds:
        setting.note("It solves the equilibrium equations, but is not their positive solution.")
        return _refuted(setting, stated, true, failure)
    return Outcome(
        Open(), reason="it solves the equilibrium equations, but was not feasible at any value tried"
    )


def _search(
    setting: Setting, stated: Expr, true: Expr, count: int
) -> tuple[Situation | None, set[tuple[int, int]], int]:
    """Sample values. Returns some at which no equilibrium fits, those that fit, and the number tried."""
    failure, fits, tried = None, set(), 0
    for i, situation in enumerate(situations(setting, [stated, true], count)):
        differences = [sign(value) for (value,) in values_in(setting, [stated - true], situation)]
        fits |= {(i, j) for j, difference in enumerate(differences) if not difference}
        tried += len(differences)
        certified = all(state is None or state.certified for state in situation.states)
        if failure is None and differences and all(differences):
            failure = situation if certified or _differs(setting, stated - true, situation.point) else None
    return failure, fits, tried


def _differs(setting: Setting, difference: Expr, point: Point) -> bool:
    """Whether the closed form makes the difference non-zero, where no equilibrium could be certified."""
    try:
        return bool(sign(evaluate(setting.closed(difference), point)))
    except (Unavailable, Undefined):
        return False


def along(setting: Setting, branch: Branch, formula: Expr) -> Expr:
    return substitute(substitute(formula, starred_formulas(branch)), setting.fixed)


def on_branch(setting: Setting, branch: Branch, stated: Expr, true: Expr) -> bool:
    """Whether the difference is zero, or a multiple of the branch's polynomial."""
    try:
        with budget(_WORK):
            stated, true = along(setting, branch, stated), along(setting, branch, true)
            if not branch.polynomial:
                return same(stated, true, setting.region)
            polynomial = [substitute(c, setting.fixed) for c in branch.polynomial]
            field = Field.of(stated, true, branch.unknown, *polynomial)
            leading, *lower = map(field.convert, polynomial)
            difference = field.convert(stated - true).num
            rest = [field.ratio(c) for c in reversed(coefficients(difference, field.index(branch.unknown)))]
            while len(rest) > len(lower):
                quotient = rest.pop(0) / leading
                rest[: len(lower)] = [a - quotient * b for a, b in zip(rest, lower, strict=False)]
            return not any(rest)
    except (TooLarge, Undefined):
        return False


def _at_some_root(setting: Setting, branch: Branch, stated: Expr, true: Expr) -> bool:
    """Whether a formula with radicals is right at some root of the polynomial, by their resultant."""
    radicals = [g for g in Field.of(stated).generators if g.is_Pow]
    if not branch.polynomial or not radicals or setting.scope.starred(*radicals):
        return False
    try:
        with budget(_WORK):
            u: Expr = branch.unknown
            polynomial = substitute(
                sum(c * u**k for k, c in enumerate(branch.polynomial[::-1])), setting.fixed
            )
            whole = Dummy() if not setting.scope.starred(stated) else None
            difference = along(setting, branch, (whole or stated) - true)
            field = Field.of(difference, polynomial)
            p, q = field.convert(polynomial).num, field.convert(difference).num
            spend(len(p) * len(q) * len(branch.polynomial) ** 3)
            resultant = p.resultant(q, field.index(u))
            found = (field.to_sympy(factor) for factor, _ in factors(resultant)[1])
            if whole is None:
                return vanishes(field.to_sympy(resultant))
            return any(vanishes(substitute(f, {whole: stated})) for f in found if whole in symbols_of(f))
    except (TooLarge, Undefined):
        return False


def _from_the_equations(setting: Setting, difference: Expr) -> bool:
    """Whether it vanishes once the equilibrium equations are solved for rates, which needs no closed form."""
    model, place, stars = setting.study.model, setting.place, setting.scope.stars
    if place.kind != "endemic":
        return False
    try:
        with budget(_WORK):
            equations = [
                substitute(zero, setting.fixed) for zero in starred_equations(setting.study).values()
            ]
            unknowns = [*rarest_first(model.parameters, equations), *stars.values()]
            left = eliminated(equations, unknowns, setting.region, difference)[0]
        return bool(_everywhere(setting, left, S.Zero).equal)
    except (TooLarge, Undefined, Unavailable):
        return False
