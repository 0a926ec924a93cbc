"""Another valid split of the infected states' equations into new infections and transitions."""

from itertools import combinations, islice

from sympy import Add, ImmutableMatrix

from flumath.algebra.calculus import jacobian
from flumath.algebra.identity import vanishes
from flumath.algebra.matrices import blocks
from flumath.algebra.signs import nonnegative, positive
from flumath.catalogue.matrices import determinant
from flumath.catalogue.reproduction import NEW_INFECTIONS, TRANSITIONS, V_INVERSE, F, V
from flumath.catalogue.scope import DISEASE_FREE
from flumath.claims.comparing.arrays import as_array
from flumath.claims.comparing.equality import equal
from flumath.claims.finding import Finding
from flumath.claims.setting import Setting
from flumath.interpretation.infected import infected
from flumath.study.evidence import Convention, Open
from flumath.syntax.tree import Name
from flumath.systems.terms import summands

_MOST_CHOICES = 256
PARTNERS = {F: V, V: F, NEW_INFECTIONS: TRANSITIONS, TRANSITIONS: NEW_INFECTIONS}


def reconsider(setting: Setting, found: Finding, stated: ImmutableMatrix) -> Finding:
    """F and V are right if their difference is, F is non-negative, and V is a non-singular M-matrix.

    Nearly any slip in one of them makes a valid split with some other, so the paper must state both,
    or else have moved whole terms from V to F.
    """
    claim, scope = setting.claim, setting.scope
    assert isinstance(claim.of, Name)
    name = claim.of.name
    own, other = as_array(setting.truth), as_array(scope.named(PARTNERS[name], claim.states))
    partners = [
        as_array(setting.read(c.stated))
        for c in setting.study.spec.claims
        if c.of == Name(PARTNERS[name]) and c.stated and c.states == claim.states
    ]
    implied = other + stated - own
    is_stated = any(
        partner.shape == own.shape
        and all(equal(setting, a, b).equal for a, b in zip(partner, implied, strict=True))
        for partner in partners
    )
    is_new = name in (F, NEW_INFECTIONS)
    new, transitions = (stated, implied) if is_new else (implied, stated)
    ours = (own, other) if is_new else (other, own)
    if not is_stated and (partners or not _moves_whole_terms(setting, new, stated - own, *ours)):
        return found
    if name not in (F, V):
        rows = claim.states or infected(setting.study)
        new, transitions = (scope.at(jacobian(list(x), rows), DISEASE_FREE) for x in (new, transitions))
    if not is_stated:
        added = setting.special(new - scope.named(F, claim.states))
        if not all(vanishes(entry) or nonnegative(entry, setting.region) for entry in added):
            return found  # a route of infection is more likely forgotten than moved to V
    if not _is_valid(setting, setting.special(new), setting.special(transitions)):
        return found
    if is_stated or is_new:
        reason = (
            "It belongs to another valid split into new infections and transitions, with the same threshold."
        )
        return Finding(claim, Convention(), (reason,), correct=found.correct)
    reason = (
        "It is right only if what it leaves out counts as new infection: state that part of the split too."
    )
    return Finding(claim, Open(), (reason,), found.correct)


def _moves_whole_terms(
    setting: Setting, new: ImmutableMatrix, moved: ImmutableMatrix, *ours: ImmutableMatrix
) -> bool:
    """Whether each entry that differs from ours is a sum of whole gains, from either part of our split."""
    for k in (k for k, entry in enumerate(moved) if not vanishes(setting.special(entry))):
        gains = [
            side * term
            for side, matrix in zip((1, -1), ours, strict=True)
            for term in summands(setting.special(matrix[k]))
            if side > 0 or term.could_extract_minus_sign()
        ]
        choices = (chosen for count in range(len(gains) + 1) for chosen in combinations(gains, count))
        entry = setting.special(new[k])
        if not any(vanishes(entry - Add(*chosen)) for chosen in islice(choices, _MOST_CHOICES)):
            return False
    return True


def as_other_product(setting: Setting, found: Finding, stated: ImmutableMatrix) -> Finding:
    """Some take V^-1 F for the next-generation matrix."""
    rows = setting.claim.states
    other = setting.scope.named(V_INVERSE, rows) * setting.scope.named(F, rows)
    if not all(equal(setting, a, b).equal for a, b in zip(stated, other, strict=True)):
        return found
    reason = ("It is V^-1 F, which has the eigenvalues of F V^-1.",)
    return Finding(setting.claim, Convention(), reason, correct=found.correct)


def is_small_domain(setting: Setting, stated: ImmutableMatrix, true: ImmutableMatrix) -> bool:
    """Whether it is K without the rows that are zero, and their columns."""
    kept = [i for i in range(true.rows) if any(entry != 0 for entry in true.row(i))]
    part = true.extract(kept, kept)
    return stated.shape == part.shape and all(
        equal(setting, a, b).equal for a, b in zip(stated, part, strict=True)
    )


def _is_valid(setting: Setting, new: ImmutableMatrix, transitions: ImmutableMatrix) -> bool:
    region, order = setting.region, range(new.rows)
    transitions = transitions.applyfunc(lambda entry: Add() if vanishes(entry) else entry)
    return (
        not all(map(vanishes, new))
        and all(nonnegative(entry, region) for entry in new)
        and all(nonnegative(-transitions[i, j], region) for i in order for j in order if i != j)
        and all(
            positive(determinant(transitions.extract(block[: k + 1], block[: k + 1])), region)
            for block in blocks(transitions)
            for k in range(len(block))
        )
    )
