"""Where a paper means its states to lie: within invariant bounds, or on a population of constant size."""

from collections.abc import Mapping

from sympy import Expr, Symbol

from flumath.algebra.calculus import substitute, symbols_of
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import certify
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.domain import constant_totals, domain
from flumath.study.steps import Study, optional, step
from flumath.theorems.well_posed.invariant_region import invariant_region

_MOST_CEILINGS = 8


@step()
def room(study: Study) -> tuple[Expr, ...]:
    """What is not negative on the invariant region, which for a closed population is that of its own size."""
    derived = optional(invariant_region, study)
    found = [b.limit - b.total for b in (derived.bounds if derived else ()) if b.limit is not None]
    found += [size - group.total for group, size in (optional(constant_totals, study) or {}).items()]
    return tuple(dict.fromkeys([*found, *(optional(domain, study) or ())]))


def within(region: Region, spare: tuple[Expr, ...], values: Mapping[Symbol, Expr]) -> Region:
    return region.where(*(Inequality(substitute(one, values), strict=False) for one in spare))


@step()
def ceilings(study: Study) -> Mapping[Symbol, Expr]:
    """The states that, within the invariant region, never rise above their disease-free values together."""
    free, model = disease_free(study), study.model
    found = {x: v for x, v in free.state.items() if v != 0 and symbols_of(v).isdisjoint(free.implicit)}

    def stays(x: Symbol) -> bool:
        spare = (*room(study), *(value - y for y, value in found.items() if y != x))
        there = within(model.region, spare, {x: found[x]})
        return bool(certify(Inequality(-substitute(model.rates[x], {x: found[x]}), strict=False), there))

    if len(found) > _MOST_CEILINGS:
        return {}
    while (leaving := next((x for x in found if not stays(x)), None)) is not None:
        del found[leaving]
    return found
