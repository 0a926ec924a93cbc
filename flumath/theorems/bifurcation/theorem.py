"""The direction of the bifurcation for all admissible values: always the same, or by a condition."""

from dataclasses import dataclass, replace
from functools import partial

from sympy import Basic, Dummy, Eq, Expr, Gt, Lt

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import Certificate, allowing_zero, certify, nonnegative
from flumath.algebra.tidy import size
from flumath.analysis.next_generation.assumptions import assumptions
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.names import spec_names
from flumath.model.prose import Prose, listed, say
from flumath.model.system import R0
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.theorems.bifurcation.closed_form import Coefficients, coefficients
from flumath.theorems.bifurcation.numerical import Direction
from flumath.theorems.bifurcation.setting import conservation_laws
from flumath.theorems.conditions import without_known_factors
from flumath.theorems.dynamics import needs
from flumath.theorems.stability.disease_free_global import extinction
from flumath.theorems.stability.disease_free_local import threshold_behaviour
from flumath.theorems.suppositions import relation, suppose, trial
from flumath.theorems.theorem import Attempt, Step, Theorem, tied

_WORK = 3e4
_ORDINALS = ("first", "second", "third")
_LONGEST = 130  # operations in a formula that is worth printing


@dataclass(frozen=True)
class Bifurcation:
    coefficients: Coefficients
    always: Direction | None  # proved for all admissible values
    backward_if: Inequality | None  # exactly when, where no direction is proved
    attempt: Attempt


def bifurcations(study: Study) -> dict[Theorem, Bifurcation]:
    """One for each block of R0 whose coefficients have a closed form."""
    count = len(reproduction_number(tied(study)).blocks)
    found = {i: optional(bifurcation, tied(study), i) for i in range(count if count <= len(_ORDINALS) else 0)}
    return {Theorem(study, partial(_attempt, position=i)): one for i, one in found.items() if one}


def _attempt(study: Study, position: int) -> Attempt:
    return bifurcation(study, position).attempt


@step()
def bifurcation(study: Study, position: int) -> Bifurcation:
    found = coefficients(study, position)
    region = _supposed(study, found)
    at_one = found.parameter - found.critical
    critical = region.where(Inequality(at_one, False), Inequality(-at_one, False))

    def proof(side: int, in_vectors: Expr, whole: Expr) -> Certificate | None:
        short = side * substitute(in_vectors, found.other_entries)
        evident = certify(Inequality(short), allowing_zero(region, found.may_vanish), _WORK)
        return evident or certify(Inequality(side * whole), critical, _WORK)

    if not (rising := proof(1, found.b_in_vectors, found.b)):
        raise Unavailable("b was not proved positive")
    always: Direction | None = None
    if decisive := proof(-1, found.a_in_vectors, found.a):
        always = "forward"
    elif decisive := proof(1, found.a_in_vectors, found.a):
        always = "backward"
    else:
        with trial(study):
            dies = optional(extinction, study, ())
        if dies and dies.settles and dies.at_one:
            always, region = "forward", _with_needs(study, region)
    condition = None if always else _condition(found, region)
    if condition and condition.expression == 0:
        raise Unavailable("the quadratic coefficient is zero, so it does not give the direction")
    single = len(reproduction_number(study).blocks) == 1
    subject = _subject(study, number := R0 if single else found.block.formula)
    attempt = Attempt(
        "bifurcation" if single else f"bifurcation-{position + 1}",
        "Bifurcation" if single else f"Bifurcation of the {_ORDINALS[position]} infection",
        (*subject, " has the same direction for all admissible values."),
        "the centre manifold theorem",
        ("castillochavez2004",),
    )
    if condition and (
        size(condition.expression) > _LONGEST or found.parameter in symbols_of(condition.expression)
    ):
        reason = (
            "The sign of the quadratic coefficient was not settled, and its formula is too long to print."
        )
        return Bifurcation(found, always, condition, replace(attempt, reason=(reason,)))
    steps = _steps(study, found, always, rising, decisive)
    proved = attempt.with_proof(*steps, statement=_statement(subject, number, always, condition))
    return Bifurcation(found, always, condition, proved)


def _supposed(study: Study, found: Coefficients) -> Region:
    """The next-generation assumptions, a feasible disease-free state, and every other block below 1."""
    checks, region = assumptions(study), study.model.region
    wanted = list(dict.fromkeys(need for check in checks for need in check.needs))
    for value in disease_free(study).state.values():
        if not nonnegative(value, region.where(*wanted), _WORK):
            wanted.append(Inequality(value))
    blocks = reproduction_number(study).blocks
    rivals = [block.formula for block in blocks if block.formula != found.block.formula]
    if len(rivals) < len(blocks) - 1:
        raise Unavailable("several infections reach R0 = 1 together")
    for need in wanted:
        suppose(study, need)
    for rival in rivals:
        suppose(study, (Lt(rival, 1, evaluate=False),))
    region = region.where(*wanted)
    if any(check.holds is None and not check.needs for check in checks):
        with trial(study):
            threshold = optional(threshold_behaviour, study)
        if threshold and threshold.asymptotic:
            region = _with_needs(study, region)
        else:
            suppose(study, ("the next-generation assumptions hold",))
    return region.where(*(Inequality(1 - rival) for rival in rivals))


def _with_needs(study: Study, region: Region) -> Region:
    """Suppose also what the theorems on stability do."""
    for need in needs(study):
        suppose(study, need)
    return region.where(*needs(study))


def _condition(found: Coefficients, region: Region) -> Inequality:
    """a > 0 at the critical value, without the factors whose sign is known."""
    a = substitute(found.a, {found.parameter: found.critical})
    return (
        Inequality(a) if size(a) > 3 * _LONGEST else without_known_factors(Inequality(a), [region], _WORK / 2)
    )


def _names(study: Study) -> tuple[Dummy, Dummy]:
    star = "" if spec_names(study).isdisjoint("ab") else "_star"
    return Dummy(f"a{star}"), Dummy(f"b{star}")


def _subject(study: Study, number: Expr) -> Prose:
    laws = conservation_laws(study)
    idle = [x for x, members in laws.items() if len(members) == 1]
    opening: Prose = ("Leaving aside ", *listed(idle), ", the") if idle else ("The",)
    if len(idle) < len(laws):
        opening = ("At a fixed size of the population, the",)
    return (*opening, " bifurcation at ", Eq(number, 1, evaluate=False))


def _statement(subject: Prose, number: Expr, always: Direction | None, condition: Inequality | None) -> Prose:
    above, below = Gt(number, 1, evaluate=False), Lt(number, 1, evaluate=False)
    if always == "forward":
        branch = (" is forward: the equilibria with infection that branch off there have ", above)
        return (*subject, *branch, ", and near the threshold they are locally asymptotically stable.")
    if condition is None:
        branch = (" is backward: the equilibria with infection that branch off there have ", below)
        return (*subject, *branch, ", and near the threshold they are unstable.")
    return say(
        "{} is backward if {}, and forward if the reverse inequality holds.", subject, relation(condition)
    )


def _steps(
    study: Study,
    found: Coefficients,
    always: Direction | None,
    rising: Certificate,
    decisive: Certificate | None,
) -> tuple[Step, ...]:
    def equations(*pairs: tuple[Expr, Expr]) -> tuple[Basic, ...]:
        return tuple(Eq(left, right, evaluate=False) for left, right in pairs)

    a, b = _names(study)
    vectors = (
        "There the Jacobian at the disease-free state has a simple zero eigenvalue, and its others have "
        "negative real parts. Its right and left null vectors, numbered as the states are, "
    )
    entries = {**found.infected_entries, **found.other_entries}
    if any(size(entry) > _LONGEST // 2 for entry in entries.values()):
        null_vectors = Step(
            (vectors, "are ", Dummy("w"), " and ", Dummy("v"), ", which are too long to print.")
        )
    else:
        null_vectors = Step((vectors, "have"), equations(*entries.items()))
    steps = [
        Step(
            say(
                "Take {} as the bifurcation parameter. From here on it has its critical value,",
                found.parameter,
            ),
            equations((found.parameter, found.critical)),
        ),
        null_vectors,
        Step(
            ("The coefficients of the flow on the centre manifold are",),
            equations((a, found.a_in_vectors), (b, found.b_in_vectors)),
        ),
    ]
    if size(found.a) <= _LONGEST // 2:
        steps.append(Step(("or, written out,",), equations((a, found.a), (b, found.b))))
    perron = (
        "By the Perron–Frobenius theorem the entries for the states that spread infection are positive, so "
    )
    steps.append(Step((perron, relation(Inequality(b)), "."), certificate=rising))
    if not always:
        return (
            *steps,
            Step(("So the bifurcation is backward or forward as ", a, " is positive or negative.")),
        )
    if not decisive:
        text = say(
            "The disease-free state is globally stable at {}, so small outbreaks do not grow there. Hence"
            " {}, or else the first higher coefficient that is not zero, is negative.",
            Eq(R0, 1),
            a,
        )
        return (*steps, Step(text))
    sign_of_a = relation(Inequality(a if always == "backward" else -a))
    return (
        *steps,
        Step(("Also ", sign_of_a, f", which makes the bifurcation {always}."), certificate=decisive),
    )
