"""That every solution is bounded and keeps away from where a rate is singular, as global theorems need."""

from sympy import Expr, Mul, Pow, S, Symbol

from flumath.algebra.signs import certify, nonnegative, positive
from flumath.model.prose import Prose
from flumath.study.steps import Study, Unavailable, step
from flumath.theorems.dynamics import Dynamics, dynamics, split, summed
from flumath.theorems.suppositions import trial
from flumath.theorems.well_posed.invariant_region import invariant_region
from flumath.theorems.well_posed.positivity import positivity

_SOME = 1e-3  # the order of a power whose exponent is only known to be positive

ENTIRE: Prose = (
    "Solutions stay non-negative and are bounded, so each limit set consists of solutions that are "
    "non-negative and bounded for all time, past and future. Take any such solution.",
)


@step()
def require_bounded(study: Study, smooth: bool) -> None:
    """Raise `Unavailable` if that is not proved. Unless `smooth`, a rate such as S I/N may reach 0/0."""
    system = dynamics(study)
    with trial(study):  # what these suppose must follow from the region
        domain, found = positivity(study), invariant_region(study)
    if not domain.attempt.has_proof:
        raise Unavailable("the states are not proved to stay non-negative")
    region = system.region
    if not set(found.unbounded) <= set(system.counters) or not all(certify(c, region) for c in found.assumed):
        raise Unavailable("the solutions are not proved to be bounded")
    powers = set().union(*(system.on_level(rate).atoms(Pow) for rate in system.rates.values()))
    for power in powers:
        polynomial = power.exp.is_Integer and power.exp > 0
        if (
            not system.states_in(power.base)
            or polynomial
            or _apart_from_zero(system, domain.implicit, power.base)
        ):
            continue
        if smooth or not _removable(system, power.base):
            raise Unavailable("a rate may not be smooth where the solutions go")


def is_regular(study: Study) -> bool:
    try:
        require_bounded(study, True)
    except Unavailable:
        return False
    return True


def _apart_from_zero(system: Dynamics, edges: tuple[Expr, ...], base: Expr) -> bool:
    """It has a positive constant term; or it is a total whose derivative is at least c - C total, c > 0."""
    own = split(base, system.states)
    if not all(positive(c, system.region) and positive(part, system.region) for part, c in own.items()):
        return False
    if S.One in own:
        return True
    members = [x for x in system.states if x in own]
    if len(members) < len(own):
        return False
    change = summed(system.terms, own)
    for edge in edges:  # N - I - R keeps I and R below N
        slopes = split(edge, system.states)
        if all(x in members or (x.is_Symbol and positive(-c, system.region)) for x, c in slopes.items()):
            members = list(dict.fromkeys((*members, *slopes)))
    losses = [part for part, c in change.items() if not nonnegative(c, system.region)]
    return (
        S.One in change
        and positive(change[S.One], system.region)
        and all(nonnegative(part, system.region) for part in change)
        and all(_order(system, part, members) > 0 for part in losses)
    )


def _removable(system: Dynamics, base: Expr) -> bool:
    """It is a sum of states, and every term that holds it vanishes with them."""
    members = system.states_in(base)
    parts = (part for own in system.terms.values() for part in own if part.has(base))
    own = split(base, system.states)
    is_total = own.keys() == set(members) and all(positive(c, system.region) for c in own.values())
    return is_total and all(_order(system, part, members) >= 1 for part in parts)


def _order(system: Dynamics, part: Expr, members: list[Symbol]) -> float:
    """How fast a term vanishes with the total of `members`, the other states being bounded."""
    order = 0.0
    for factor in Mul.make_args(part):
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        if not exponent.is_Integer:
            if base in members and not positive(exponent, system.region):
                return float("-inf")
            order += _SOME if base in members else 0  # any other base is checked in its own turn
            continue
        if base in members or (base.is_Add and set(split(base, system.states)) == set(members)):
            order += int(exponent)
        elif exponent < 0 and S.One not in split(base, system.states):
            return float("-inf")
    return order
