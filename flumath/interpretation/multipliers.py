"""Whether a multiplier, as the e of e*beta*V*I beside beta*S*I, is meant to be below 1.

Nothing in the equations needs that, so it may be any positive number. But a statement that fails only where
such a multiplier exceeds 1 may be just what its author meant.
"""

from dataclasses import replace

from sympy import Mul, Symbol

from flumath.algebra.region import Region
from flumath.algebra.signs import empty
from flumath.interpretation.shares import may_be_share
from flumath.interpretation.terms import terms
from flumath.model.prose import listed
from flumath.study.grounds import Question, Reading
from flumath.study.steps import Study, step
from flumath.systems.terms import summands, written_sign

TOPIC = "the multipliers"


@step()
def _bounded(study: Study) -> tuple[Symbol, ...]:
    """Those that are taken to be shares: none, in the report's reading."""
    if not (found := _found(study)):
        return ()
    names, region = listed(found), study.model.region
    shares = sorted({*found, *region.fractions.difference(study.spec.inferred_fractions)}, key=str)
    any_size = Reading((), (*names, " may exceed 1."), f"assume: [{found[0]} > 1]")
    line = f"fractions: [{', '.join(x.name for x in shares)}]"
    return study.choose(Question(TOPIC, (any_size, Reading(found, (*names, " may not exceed 1."), line))))


def doubt_multipliers(study: Study, region: Region) -> None:
    """For a statement that fails somewhere in the region. Its `if` may rule the second reading out."""
    bounded = replace(region, fractions=region.fractions.union(_found(study)))
    if bounded != region and not empty(bounded):
        _bounded(study)


def with_bounded_multipliers(study: Study) -> Study:
    """Only a refuted statement asks this question, so other results do not rest on it."""
    if TOPIC not in study.chosen or not (shares := _bounded(study)):
        return study
    region = replace(study.model.region, fractions=study.model.region.fractions.union(shares))
    return study.of(replace(study.spec, model=replace(study.model, region=region)), study.values)


def _found(study: Study) -> tuple[Symbol, ...]:
    """The parameters that turn one rate of the model into another, and that the spec leaves unbounded."""
    region = study.model.region
    pieces = (piece for own in terms(study).values() for c in own.values() for piece in summands(c))
    rates = {written_sign(piece) * piece for piece in pieces if not piece.is_Number}
    spoken_for = region.fractions.union(*(c.expression.free_symbols for c in region.constraints))
    found = {x for rate in rates for x in Mul.make_args(rate) if x.is_Symbol and rate / x in rates}
    return tuple(x for x in sorted(found - spoken_for - rates, key=str) if may_be_share(study.spec, x))
