"""A stated polynomial: in any variable, up to a constant factor, whole or one of its factors."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from sympy import Add, Expr, S, Symbol

from flumath.algebra.evaluate import Real
from flumath.catalogue.matrices import divisors, product
from flumath.catalogue.values import Polynomial
from flumath.claims.comparing.arrays import count_of, undecided
from flumath.claims.comparing.digits import judge_values, literals
from flumath.claims.comparing.equality import Outcome, equal
from flumath.claims.comparing.sampling import anywhere, at_own_values, fingerprints
from flumath.claims.comparing.state_order import close
from flumath.claims.comparing.typed_polynomials import Stated, stated_polynomial, typed_factors
from flumath.claims.diagnosis.slips import shown, slip
from flumath.claims.finding import Finding, Slip, Written, best, repair_of
from flumath.claims.setting import Setting
from flumath.model.prose import Prose
from flumath.study.evidence import Counterexample, Open, Proof, rank
from flumath.study.steps import Unavailable
from flumath.syntax.tree import Node, Number, names_in


def judge_polynomial(setting: Setting, node: Node, true: Polynomial) -> Finding:
    claim, stated = setting.claim, stated_polynomial(setting, node, true)
    node, variable = stated.node, stated.variable
    factors = [Stated(setting, factor, variable) for factor in typed_factors(node, variable)]
    part = (f"It is a factor of degree {stated.degree} of the polynomial, whose degree is {true.degree}.",)
    if stated.degree > true.degree:
        reason = (f"It has degree {stated.degree}, where the derived one has degree {true.degree}.",)
        return Finding(claim, Counterexample(anywhere(setting), ()), reason, _shown(setting, true, stated))
    outcomes = _divides(setting, stated, true)
    if all(outcome.equal for outcome in outcomes) and not undecided(outcomes):
        return Finding(claim, Proof(), part if stated.degree < true.degree else ())
    if names_in(node) == [variable]:
        found = [_judge_digits(setting, factor, true) for factor in factors]
        found.sort(key=lambda one: rank(one.evidence))
        if not found[-1].refuted and len(factors) > 1 and not _each_once(setting, stated, true):
            return Finding(claim, Open(), ("Each factor is right, but not shown to occur so often.",))
        return replace(found[-1], correct=None)
    failed = [outcome for outcome in outcomes if outcome.equal is False]
    if not failed:
        return Finding(claim, Open(), undecided(outcomes))
    if not setting.diagnosing:
        return Finding(claim, failed[0].evidence)
    wrong = [factor for factor in factors if not all(o.equal for o in _divides(setting, factor, true))]
    closest = _closest(setting, stated, true)
    culprit, target = stated, closest
    if len(wrong) == 1 and (nearest := _closest(setting, wrong[0], true)):
        culprit, target = wrong[0], nearest
    slips = _slips(setting, culprit, target) if target and wrong else ()
    explanation: Prose = ()
    if not wrong:
        explanation = ("Each of its factors is right, but one of them is repeated too often.",)
    elif not closest:
        explanation = (
            f"It does not divide the derived polynomial, which has no factor of degree {stated.degree}.",
        )
    elif slips and slips[0].label:
        explanation = count_of(len(slips), culprit.degree + 1, "coefficients")
    correct = _shown(setting, closest or true, stated)
    return Finding(claim, failed[0].evidence, explanation, correct, repair_of(slips), slips=slips)


def _shown(setting: Setting, true: Polynomial, stated: Stated) -> Written | None:
    factors = [(tuple(shown(setting, c) for c in f), times) for f, times in Counter(true.factors).items()]
    if not setting.diagnosing or any(c is None for factor, _ in factors for c in factor):
        return None
    return Written(Symbol(stated.x.name), tuple(factors))


def _scaled(stated: Stated, true: Polynomial) -> list[Expr]:
    coefficients = product(true.factors)
    return [stated.coefficients[0] / coefficients[0] * c for c in coefficients]


def _closest(setting: Setting, stated: Stated, true: Polynomial) -> Polynomial | None:
    """The factor of the stated degree that has the most coefficients in common with it."""

    def distance(candidate: Polynomial) -> tuple[int, float]:
        formulas = [*stated.coefficients, *_scaled(stated, candidate)]
        values = fingerprints(setting, [setting.special(formula) for formula in formulas]) or []
        pairs = list(zip(values, values[stated.degree + 1 :], strict=False))
        return sum(not close(a, b) for a, b in pairs), sum(
            abs(a - b) / (abs(a) + abs(b) or 1) for a, b in pairs
        )

    found = divisors(true, stated.degree)
    return min(found, key=distance) if len(found) > 1 else found[0] if found else None


def _divides(setting: Setting, stated: Stated, true: Polynomial) -> list[Outcome]:
    """Outcomes that are all equal exactly when the stated polynomial divides the true one."""
    if closest := _closest(setting, stated, true):
        outcomes = list(
            map(equal, [setting] * len(stated.coefficients), stated.coefficients, _scaled(stated, closest))
        )
        if stated.degree == true.degree or all(outcome.equal for outcome in outcomes):
            return outcomes
    rest, (leading, *lower) = list(product(true.factors)), stated.coefficients
    while len(rest) > len(lower):
        quotient = rest.pop(0) / leading
        rest[: len(lower)] = [a - quotient * b for a, b in zip(rest, lower, strict=False)]
    outcomes = []
    for remainder in rest:
        outcomes.append(equal(setting, remainder, S.Zero))
        if outcomes[-1].equal is False:
            break
    return outcomes


def _slips(setting: Setting, stated: Stated, target: Polynomial) -> tuple[Slip, ...]:
    scaled = _scaled(stated, target)
    monic = product(target.factors)
    misfits = partial(_misfits, setting, stated)
    if not stated.coefficients[0].is_number and len(misfits(monic)) < len(misfits(scaled)):
        scaled = list(monic)  # the slip is in the leading coefficient
    return coefficient_slips(setting, stated, scaled)


def _misfits(setting: Setting, stated: Stated, true: Sequence[Expr]) -> list[int]:
    pairs = enumerate(zip(stated.coefficients, true, strict=True))
    return [k for k, (a, b) in pairs if equal(setting, a, b).equal is False]


def coefficient_slips(setting: Setting, stated: Stated, scaled: Sequence[Expr]) -> tuple[Slip, ...]:
    if stated.typed is None:
        whole = Add(*(c * stated.x ** (stated.degree - k) for k, c in enumerate(scaled)))
        return (slip(setting, (), stated.node, whole, stated.own),)
    zero = Number(Fraction(0), "0")
    return tuple(
        slip(setting, stated.label(stated.degree - k), stated.typed.get(stated.degree - k, zero), scaled[k])
        for k in _misfits(setting, stated, scaled)
    )


def _judge_digits(setting: Setting, stated: Stated, true: Polynomial) -> Finding:
    """A factor with numbers for coefficients, against each true factor of its degree."""
    powers = range(stated.degree, -1, -1)
    if stated.typed is None or not divisors(true, stated.degree):
        raise Unavailable("its coefficients could not be set against those of a derived factor")
    nodes = [stated.typed.get(k, Number(Fraction(0), "0")) for k in powers]

    def arranged(values: list[Real]) -> tuple[list[Real], list[Prose], Prose]:
        return values, [stated.label(k) for k in powers], ()

    found = [
        judge_values(
            setting, nodes, literals(nodes, False), _scaled(stated, candidate), arranged, "coefficients"
        )
        for candidate in divisors(true, stated.degree)
    ]
    return best(found)


def _each_once(setting: Setting, stated: Stated, true: Polynomial) -> bool:
    """Whether the product of rounded factors is near some product of true ones."""
    for candidate in divisors(true, stated.degree):
        values = at_own_values(setting, [*stated.coefficients, *_scaled(stated, candidate)]) or []
        pairs = zip(values, values[stated.degree + 1 :], strict=False)
        if values and all(abs(a - b) <= abs(b) / 5 for a, b in pairs):
            return True
    return False
