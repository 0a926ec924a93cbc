"""Bounds on weighted sums of states.

Each follows by comparison from W' <= g(W), with g affine or logistic. What drives W from outside must be
bounded first, so the bounds come as a cascade.
"""

from dataclasses import dataclass, replace

from sympy import Add, Dummy, Expr, Function, Min, Mul, S, Symbol, sqrt

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.region import Inequality
from flumath.algebra.signs import Certificate, certify, empty, evident_sign, nonnegative, positive
from flumath.algebra.tidy import tidy
from flumath.interpretation.flows import transfers
from flumath.interpretation.names import fresh_symbols
from flumath.interpretation.net_rates import Weights, net_terms, per_head, shared_rate
from flumath.interpretation.populations import counters, populations
from flumath.study.steps import Study
from flumath.systems.terms import factors_of
from flumath.theorems.suppositions import waived
from flumath.theorems.well_posed.balance import balances
from flumath.theorems.well_posed.positivity import positivity

_WORK = 3e4
_MOST_NONLINEAR = 24  # states in a sum that is compared with a logistic equation


@dataclass(frozen=True)
class Bound:
    name: Expr
    total: Expr  # a weighted sum of states
    limit: Expr | None  # None: the total never exceeds its initial value
    comparison: Expr | None = None  # g(name); None for the edge of the model's domain, which attracts nothing
    exact: bool = False  # the total's rate equals g
    driven: bool = False  # g rests on earlier bounds
    assumed: tuple[Inequality, ...] = ()
    certificate: Certificate | None = None


def find_bounds(study: Study) -> tuple[Bound, ...]:
    cascade = _Cascade(study)
    pending: list[Weights] = [members.weights for members in populations(study)]
    for balance in balances(study):
        if any(set(balance.states) < weights.keys() for weights in pending):
            cascade.bound(balance.states.weights, alone=True)
    while pending:
        left = [weights for weights in pending if not cascade.bound(weights)]
        stuck = len(left) == len(pending) and not cascade.bound_by_domain()
        if stuck and not any(cascade.bound_by_joining(weights) for weights in left):
            if (fewer := cascade.what_is_open(left)) == left and (fewer := cascade.ends_apart(left)) == left:
                break
            left = fewer
        pending = [weights for weights in left if not weights.keys() <= cascade.ceilings.keys()]
    return tuple(cascade.bounds)


class _Cascade:
    def __init__(self, study: Study) -> None:
        self.study, self.states = study, frozenset(study.model.states)
        self.edges = list(positivity(study).implicit)
        self.parameters = study.model.region.where(*positivity(study).assumed)
        self.region = self.parameters.where(*(Inequality(edge, False) for edge in self.edges))
        self.names = {balance.states.total: balance.name for balance in balances(study)}
        self.fresh = fresh_symbols(study, ("W", "U", "Z"), numbered=True)
        self.bounds: list[Bound] = []
        self.ceilings: dict[Symbol, Expr] = {}  # of single states
        self.sums: list[Weights] = []
        self.bound_by_domain()

    def bound_by_domain(self) -> bool:
        """An edge 1 - I - R bounds I + R, and so does N - I - R once N is bounded."""
        before = len(self.edges)
        for edge in list(self.edges):
            slopes = {x: -derivative(edge, x) for x in self.study.model.states if x in symbols_of(edge)}
            weights = {x: slope for x, slope in slopes.items() if positive(slope, self.parameters, _WORK)}
            limit = substitute(edge, dict.fromkeys(weights, S.Zero))
            if weights and all(
                x in self.ceilings and positive(-slope, self.parameters, _WORK)
                for x, slope in slopes.items()
                if x not in weights
            ):
                self.edges.remove(edge)
                self._add(weights, Bound(limit - edge, limit - edge, limit))
        return len(self.edges) < before

    def _add(self, weights: Weights, bound: Bound) -> None:
        self.bounds.append(bound)
        self.sums.append(weights)
        limit = initial(bound.name) if bound.limit is None else bound.limit.xreplace(self.ceilings)
        self.ceilings = {x: limit / weight for x, weight in weights.items()} | self.ceilings

    def bound(self, weights: Weights, alone: bool = False) -> bool:
        """With `alone`, only if the sum's rate involves no other state."""
        if weights.keys() <= self.ceilings.keys():
            return True
        total, net = Add(*(weight * x for x, weight in weights.items())), net_terms(self.study, weights)
        if alone and any(symbols_of(part) & self.states - weights.keys() for part in net):
            return False
        blank = Bound(Dummy("W"), total, None)
        found = self._affine(blank, weights, net) or self._logistic(blank, weights, net)
        if found and found.comparison is not None:
            name = total if total.is_Symbol else self.names.get(total) or next(self.fresh)
            self._add(
                weights, replace(found, name=name, comparison=found.comparison.xreplace({blank.name: name}))
            )
        return bool(found)

    def _affine(self, blank: Bound, weights: Weights, net: dict[Expr, Expr]) -> Bound | None:
        """W' <= c - d W: drop nonlinear losses, bound the gains from outside, and keep the slowest decay."""
        decays = {x: -rate for x, rate in per_head(net, weights).items()}
        inflows, crowded, exact, driven = [], {}, True, False
        for part, coefficient in net.items():
            if part in weights:
                continue
            exact &= part is S.One
            if part is S.One and positive(coefficient, self.parameters, _WORK):
                inflows.append(coefficient)
            elif (crowding := self._crowding(part, coefficient, weights)) and crowding[0] not in crowded:
                crowded[crowding[0]] = crowding[1:]
            elif nonnegative(-coefficient * part, self.region, _WORK):
                exact = False
            elif (most := self._ceiling(part)) is not None and positive(coefficient, self.parameters, _WORK):
                inflows.append(coefficient * most)
                driven = True
            else:
                return None
        steady = [decay for x, decay in decays.items() if x not in crowded]
        if inflows and not steady:  # for a crowded state any positive rate will serve
            rates = [*decays.values(), *(growth for growth, _ in crowded.values())]
            steady = [rate for rate in rates if positive(rate, self.parameters, _WORK)][:1]
        rates = [*decays.values(), *inflows, *(rate for pair in crowded.values() for rate in pair)]
        if not steady or any(self.study.model.time in symbols_of(rate) for rate in rates):
            return None
        if not inflows and not any(growth != 0 for growth, _ in crowded.values()):
            if all(nonnegative(decay, self.parameters, _WORK) for decay in decays.values()):
                return replace(blank, comparison=S.Zero, exact=not net)
            if not crowded:
                return None
        assumed = self._assumptions(steady)
        if assumed is None:
            return None
        slowest = self._slowest(steady)
        for x, (growth, crowding) in crowded.items():  # a x - b x^2 <= a^2/(4 b)
            inflows.append((growth + weights[x] * (slowest - decays[x])) ** 2 / (4 * crowding))
        inflow = Add(*inflows)
        exact &= all(decay == slowest for decay in decays.values())
        limit = inflow / slowest if inflow.has(Min, Function) or slowest.has(Min) else tidy(inflow / slowest)
        return replace(
            blank,
            limit=limit,
            comparison=inflow - slowest * blank.name,
            exact=exact,
            driven=driven,
            assumed=assumed,
        )

    def _crowding(self, part: Expr, coefficient: Expr, weights: Weights) -> tuple[Symbol, Expr, Expr] | None:
        """(x, a, b) for a term that is at most a x - b x^2, with b > 0."""
        own = [x for x in factors_of(part) if x in weights]
        if len(own) != 1 or not (part == own[0] ** 2 or part.has(Add)):
            return None
        x, term = own[0], coefficient * part
        try:
            alone = substitute(term, {y: S.Zero for y in symbols_of(part) & self.states if y != x})
            growth = substitute(slope := derivative(alone, x), {x: S.Zero})
        except Undefined:
            return None
        crowding = tidy(-derivative(slope, x) / 2)
        if x in symbols_of(crowding) or not positive(crowding, self.parameters, _WORK):
            return None
        below = nonnegative(growth * x - crowding * x**2 - term, self.region, _WORK)
        return (x, growth, crowding) if below else None

    def _ceiling(self, part: Expr) -> Expr | None:
        """An upper bound of a product, if each factor is a bounded state or is largest where states are 0."""
        factors = []
        for factor in Mul.make_args(part):
            base, power = factor.as_base_exp()
            if base in self.ceilings and evident_sign(power, self.parameters) == 1:
                factors.append(self.ceilings[base] ** power)
                continue
            try:
                least = substitute(factor, dict.fromkeys(symbols_of(factor) & self.states, S.Zero))
            except Undefined:
                return None
            if not (
                nonnegative(factor, self.region, _WORK) and nonnegative(least - factor, self.region, _WORK)
            ):
                return None
            factors.append(least)
        return Mul(*factors)

    def _assumptions(self, decays: list[Expr]) -> tuple[Inequality, ...] | None:
        """That each rate of decay is positive, where this is not proved but may be supposed."""
        doubtful = [Inequality(d) for d in dict.fromkeys(decays) if not positive(d, self.parameters, _WORK)]
        if any(condition in waived(self.study) for condition in doubtful):
            return None
        return None if doubtful and empty(self.parameters.where(*doubtful), _WORK) else tuple(doubtful)

    def _slowest(self, decays: list[Expr]) -> Expr:
        def at_least(decay: Expr, lower: Expr) -> bool:
            return evident_sign(decay - lower, self.parameters) in (0, 1)

        common = shared_rate(decays)
        if evident_sign(common, self.parameters) == 1 and all(at_least(d, common) for d in decays):
            return common
        least: list[Expr] = []
        for decay in sorted(dict.fromkeys(decays), key=lambda d: len(Add.make_args(d))):
            if not any(symbols_of(lower) <= symbols_of(decay) and at_least(decay, lower) for lower in least):
                least.append(decay)
        return least[0] if len(least) == 1 else Min(*least, evaluate=False)

    def _logistic(self, blank: Bound, weights: Weights, net: dict[Expr, Expr]) -> Bound | None:
        """Take for g the rate when everyone is in the first state; it must be c + a W - b W^2, or zero."""
        if len(weights) > _MOST_NONLINEAR:
            return None
        change, size = Add(*(coefficient * part for part, coefficient in net.items())), blank.name
        first = next(iter(weights))
        try:
            alone = tidy(
                substitute(change, dict.fromkeys(self.states, S.Zero) | {first: size / weights[first]})
            )
            growth = substitute(slope := derivative(alone, size), {size: S.Zero})
            inflow = substitute(alone, {size: S.Zero})
        except Undefined:
            return None
        crowding = tidy(-derivative(slope, size) / 2)
        if any({size, self.study.model.time} & symbols_of(rate) for rate in (crowding, growth, inflow)):
            return None
        inflow = inflow if positive(inflow, self.parameters, _WORK) else S.Zero
        comparison = inflow + growth * size - crowding * size**2
        gap = Inequality(comparison.xreplace({size: blank.total}) - change, False)
        if not (certificate := certify(gap, self.region, _WORK)):
            return None
        if comparison == 0:
            return replace(blank, comparison=comparison, certificate=certificate)
        if not positive(crowding, self.parameters, _WORK):
            return None
        if inflow != 0:
            limit = (growth + sqrt(growth**2 + 4 * crowding * inflow)) / (2 * crowding)
            return replace(blank, limit=limit, comparison=comparison, certificate=certificate)
        if (assumed := self._assumptions([growth])) is None:
            return None
        limit = tidy(growth / crowding)
        comparison = Mul(growth, size, 1 - size / limit)
        return replace(blank, limit=limit, comparison=comparison, assumed=assumed, certificate=certificate)

    def bound_by_joining(self, weights: Weights) -> bool:
        """Weigh a population against the one that it feeds on, so that the term between them cancels."""
        gains = {
            p: c
            for p, c in net_terms(self.study, weights).items()
            if p.is_Mul and positive(c, self.parameters)
        }
        groups = [members.weights for members in populations(self.study)]
        for other in (*self.sums, *groups) if gains and len(groups) <= _MOST_NONLINEAR else ():
            losses = net_terms(self.study, other) if other.keys().isdisjoint(weights) else {}
            for part, gain in gains.items():
                if part in losses and positive(scale := -losses[part] / gain, self.parameters):
                    joined = {**other, **{x: scale * weight for x, weight in weights.items()}}
                    if self.study.model.time not in symbols_of(scale) and self.bound(joined):
                        return True
        return False

    def what_is_open(self, pending: list[Weights]) -> list[Weights]:
        """The same sums without the counters, and without the states that already have a bound."""
        idle = {*counters(self.study), *self.ceilings}
        kept = ({x: weight for x, weight in weights.items() if x not in idle} for weights in pending)
        return [weights for weights in kept if weights]

    def ends_apart(self, pending: list[Weights]) -> list[Weights]:
        """Split off the states from which nothing flows on: they can be bounded by what feeds them."""
        sources = {transfer.source for transfer in transfers(self.study) if transfer.target}
        parts = (
            {x: weight for x, weight in weights.items() if (x in sources) == passing}
            for weights in pending
            for passing in (True, False)
        )
        return [weights for weights in parts if weights]


def initial(name: Expr) -> Expr:
    """N(0)."""
    return Function(str(name))(0)
