"""Quantities as a paper states them, for others to be derived from."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sympy import Expr, ImmutableMatrix, Symbol

from flumath.catalogue.matrices import row_names
from flumath.catalogue.reproduction import NEW_INFECTIONS, F
from flumath.catalogue.scope import DISEASE_FREE, Scope
from flumath.catalogue.values import Value
from flumath.claims.comparing.arrays import as_array
from flumath.claims.conventions.other_splits import PARTNERS
from flumath.claims.finding import Finding
from flumath.claims.setting import Premises, Setting
from flumath.interpretation.infected import infected
from flumath.model.claims import Claim
from flumath.study.steps import Study, Unavailable
from flumath.syntax.tree import Name
from flumath.syntax.typed import typed


def premises(study: Study, findings: Sequence[Finding]) -> Premises:
    """Each claim's quantity as the paper states it."""
    found = {typed(one.claim.of): _as_stated(study, _in_its_order(one)) for one in findings if one.claim.of}
    for one in findings:
        if one.verdict == "equivalent" and not one.rows and one.claim.of in (Name(F), Name(NEW_INFECTIONS)):
            found.setdefault(PARTNERS[typed(one.claim.of)], _other_part(study, one.claim))
    return found


def _in_its_order(found: Finding) -> Claim:
    return replace(found.claim, states=found.rows) if found.rows else found.claim


def _as_stated(study: Study, claim: Claim) -> Callable[[Scope], Value]:
    def value(scope: Scope) -> Value:
        assert claim.of is not None and claim.stated is not None
        rows, scope.states = scope.states, ()
        try:
            true = scope.value(claim.of)
            if not isinstance(true, Expr | ImmutableMatrix):
                raise Unavailable("it is no formula")
            stated = as_array(scope.stated(claim.stated, Setting(study, claim).where))
            if not true.is_Matrix and len(stated) == 1:
                return stated[0]
            names = row_names(scope, claim.of, true.rows) if true.is_Matrix else ()
        finally:
            scope.states = rows
        given = claim.states or names
        if claim.of == DISEASE_FREE and set(given) >= set(infected(study)):
            true = 0 * true  # a reduced system has nobody in the states that it leaves out
        if not names or stated.shape != (len(given), len(given) if true.cols > 1 else 1):
            raise Unavailable("it is of another size")

        def entry(x: Symbol, y: Symbol | None) -> Expr:
            if x in given and (y is None or y in given):
                return stated[given.index(x), given.index(y) if y else 0]
            if x not in names or (y and y not in names):
                raise Unavailable("it has other rows")
            return true[names.index(x), names.index(y) if y else 0]

        rows = rows or names
        return ImmutableMatrix([[entry(x, y) for y in (rows if true.cols > 1 else [None])] for x in rows])

    return value


def _other_part(study: Study, claim: Claim) -> Callable[[Scope], Value]:
    """The transitions that go with the paper's new infections."""

    def value(scope: Scope) -> Value:
        assert isinstance(claim.of, Name)
        name, ours = claim.of.name, Setting(study, claim).scope
        return (
            ours.named(PARTNERS[name], scope.states)
            + scope.named(name, scope.states)
            - ours.named(name, scope.states)
        )

    return value
