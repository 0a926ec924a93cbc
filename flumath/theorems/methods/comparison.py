"""The comparison principle, for a solution that is non-negative and bounded at all times.

Limit sets are made of such solutions, and on them an attracting bound holds exactly, with no epsilon.
If every solution is bounded and the only such one is an equilibrium, that is globally asymptotically stable.
"""

from collections.abc import Sequence
from itertools import islice

from sympy import Add, Eq, Expr, Le, Mul, S, Symbol

from flumath.algebra.calculus import derivative, substitute
from flumath.algebra.evaluate import Undefined
from flumath.algebra.graph import components
from flumath.algebra.identity import vanishes
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import Certificate, certify, evident_sign, nonnegative, positive
from flumath.algebra.tidy import tidy
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.names import fresh_symbols
from flumath.interpretation.populations import Population, populations
from flumath.model.prose import Prose, listed, say
from flumath.study.steps import Study, Unavailable
from flumath.theorems.dynamics import affine, dynamics, summed, with_sizes
from flumath.theorems.notation import few, short_values
from flumath.theorems.stability.disease_free_local import Threshold
from flumath.theorems.theorem import Step, rate_of

_WORK = 5e4
_MOST_SHOWN = 6


class Limits:
    """What is known of a solution in a limit set.

    Each method tries to learn something new, records the step of the proof, and says whether it did.
    """

    def __init__(self, study: Study, region: Region, isolated: bool, edges: Sequence[Expr] = ()) -> None:
        self.edges = edges  # of the model's domain, if the solution is known to lie in that
        self.study, self.system, self.region, self.isolated = study, dynamics(study), region, isolated
        self.implicit = bool(disease_free(study).implicit)  # symbols, which may be 0, stand for that state
        self.target = {x: disease_free(study).state[x] for x in self.system.states}
        if not all(value == 0 or positive(value, region) for value in self.target.values()):
            raise Unavailable("the disease-free state is not proved to be feasible")
        kept = ({x: w for x, w in g.weights.items() if x in self.system.rates} for g in populations(study))
        self.groups = [Population(weights) for weights in kept if len(weights) > 1]
        self.shown = short_values(study)
        self.fixed: dict[Symbol, Expr] = {}
        self.upper: dict[Symbol, Expr] = {}
        self.totals: dict[Population, Expr] = dict(self.system.conserved)  # upper bounds of sums
        self.exact: set[Population] = set(self.system.conserved)  # sums that equal their bound
        self.slack: dict[Symbol, Expr] = {}  # how much slower a bounded state grows than without infection
        self.started: list[Symbol] = []  # settled only if positive at the start
        self.steps: list[Step] = []

    def now(self, formula: Expr, short: bool = False) -> Expr:
        """The formula with the values of the constant states put in; if `short`, as names such as S^0."""
        return substitute(
            self.sized(formula), {x: self.shown[x] for x in self.fixed} if short else self.fixed
        )

    def sized(self, formula: Expr) -> Expr:
        return with_sizes(
            formula, {group: self.totals[group] for group in self.groups if group in self.exact}
        )

    def certify(self, formula: Expr) -> Certificate | None:
        """Prove that a formula is not negative within the bounds on states or totals, or in the domain."""
        if evident_sign(formula, self.region) in (0, 1):
            return certify(Inequality(formula, False), self.region)
        present, box = self.system.states_in(formula), self._box(formula)
        simplex: dict[Symbol, Expr] = {}
        for members, total in self.totals.items():
            if len(inside := [x for x in members if x in present]) > 1:
                simplex |= {x: total / members.weights[x] * x / Add(1, *inside) for x in inside}
        changes = [box, box | simplex] if simplex else [box]
        for edge in map(self.now, self.edges):  # N - S - I >= 0: write N as S + I and something positive
            changes += [{x: 2 * x - edge} for x in present if derivative(edge, x) == 1]
        for change in changes:
            if proof := certify(Inequality(substitute(formula, change), False), self.region, work=_WORK):
                return proof
        return None

    def positive(self, formula: Expr, bounded: bool) -> bool:
        """Whether it is positive where its states are and, if `bounded`, lie strictly below their bounds."""
        return positive(substitute(formula, self._box(formula) if bounded else {}), self.region, _WORK)

    def _box(self, formula: Expr) -> dict[Symbol, Expr]:
        """Maps the positive orthant onto the inside of the bounds."""
        bounds = {
            x: total / w for group, total in self.totals.items() for x, w in group.weights.items()
        } | self.upper
        return {x: bounds[x] / (1 + x) for x in self.system.states_in(formula) if x in bounds}

    def alone(self, x: Symbol) -> Expr | None:
        """The rate of an uninfected state when all states that vanish in the disease-free state do."""
        try:
            return substitute(
                self.system.rates[x], self.fixed | {y: v for y, v in self.target.items() if v == 0}
            )
        except Undefined:
            return None

    def settle(self) -> bool:
        """States whose equations involve no other unsettled state take their disease-free values."""
        system = self.system
        free = [x for x in system.states if x not in self.fixed]
        rates = {x: substitute(system.rates[x], self.fixed) for x in free}
        needs = {x: system.states_in(rate) for x, rate in rates.items()}
        settled: list[Symbol] = []
        for block in components(needs) if self.isolated else ():
            inside = {*block, *settled}
            if all(x in system.uninfected and inside.issuperset(needs[x]) for x in block):
                own = [substitute(rates[x], {y: self.target[y] for y in settled}) for x in block]
                if all(affine(rate, block) for rate in own):
                    settled += block
                elif self._logistic(block, own[0]):
                    settled += block
                    self.started += [
                        x for x in block if not positive(own[0].xreplace({x: S.Zero}), self.region)
                    ]
        if settled:
            settled.sort(key=system.states.index)
            self.fixed |= {x: self.target[x] for x in settled}
            subject = "equation of {} involves" if len(settled) == 1 else "equations of {} involve"
            before, after = f"The {subject} no other state that still varies. ".split("{}")
            if all(affine(rates[x], settled) for x in settled):
                after += "A stable linear system has only one solution that is bounded for all time:"
            else:
                after += "Being stable and linear, or logistic with a positive start, they give"
            values = tuple(Eq(x, self.shown[x], evaluate=False) for x in settled[:_MOST_SHOWN])
            self.steps.append(Step((before, *few(settled), after), values))
        return bool(settled)

    def at_rest(self, threshold: Threshold) -> bool:
        """With the infected states zero: whether the solution must be the disease-free state."""
        self.settle()
        if len(self.fixed) < len(self.system.states):
            if not (threshold.asymptotic and threshold.linear):
                return False
            text = "The rest is linear, and stable while the total is fixed: it is the disease-free state."
            self.steps.append(Step((text,)))
        return True

    def _logistic(self, block: Sequence[Symbol], rate: Expr) -> bool:
        """x' = g(x) with g a concave quadratic and g(0) >= 0: its one positive zero attracts all x > 0."""
        x = block[0]
        if (
            self.system.states_in(rate) != list(block)
            or len(block) > 1
            or self.target[x] == 0
            or self.implicit
        ):
            return False
        bend = derivative(derivative(rate, x), x)
        return (
            not self.system.states_in(bend)
            and positive(-bend, self.region)
            and nonnegative(substitute(rate, {x: S.Zero}), self.region)
        )

    def fade(self) -> bool:
        """An uninfected state that only infection feeds dies out once that inflow has."""
        faded = []
        for x in self.system.uninfected:
            if self.target[x] == 0 and x not in self.fixed and self.fixed:
                loss = -substitute(derivative(self.system.rates[x], x), self.target)
                if positive(loss, self.region) and self.certify(-loss * x - self.now(self.system.rates[x])):
                    self.fixed[x] = S.Zero
                    falls = Le(rate_of(x), -loss * x, evaluate=False)
                    faded.append(Step(say("Now {}, so {}.", falls, Eq(x, 0, evaluate=False))))
        self.steps += faded
        return bool(faded)

    def bound_states(self) -> bool:
        """States that grow no faster than in the disease-free system stay below their values there."""
        system = self.system
        known = {*self.fixed, *self.upper}
        open_ = [x for x in system.uninfected if self.target[x] != 0 and x not in known and self.isolated]
        alone = {x: rate for x in open_ if (rate := self.alone(x)) is not None}
        fit = {x: rate for x, rate in alone.items() if self._cooperative(x, rate) and self._slower(x, rate)}
        while unfit := [x for x, g in fit.items() if not {*fit, *known}.issuperset(system.states_in(g))]:
            fit = {x: rate for x, rate in fit.items() if x not in unfit}
        if fit:
            self.upper |= {x: self.target[x] for x in fit}
            self.slack |= {x: rate - self.now(system.rates[x]) for x, rate in fit.items()}
            first = list(fit)[:_MOST_SHOWN]
            slopes = tuple(Le(rate_of(x), fit[x], evaluate=False) for x in first)
            bounds = listed([Le(x, self.shown[x], evaluate=False) for x in first])
            likewise = ", and likewise for the rest" * (len(first) < len(fit))
            self.steps.append(
                Step(("Comparison with the disease-free system gives ", *bounds, likewise, ", since"), slopes)
            )
        return bool(fit)

    def _cooperative(self, x: Symbol, rate: Expr) -> bool:
        others = [y for y in self.system.states_in(rate) if y != x]
        if affine(rate, self.system.states):
            return all(nonnegative(derivative(rate, y), self.region) for y in others)
        return self._logistic([x], rate)

    def _slower(self, x: Symbol, rate: Expr) -> bool:
        return self.certify(rate - self.now(self.system.rates[x])) is not None

    def bound_totals(self, only_exact: bool = False) -> bool:
        """N' <= d (N0 - N) gives N <= N0, and equality gives N = N0."""
        found = False
        for members in self.groups:
            first = next((x for x in members if self.target[x] != 0), None)
            if members in self.exact or first is None or all(x in self.fixed for x in members):
                continue
            change = Add(*(c * part for part, c in summed(self.system.terms, members.weights).items()))
            loss = -substitute(derivative(change, first), self.target) / members.weights[first]
            size = tidy(substitute(members.total, self.target))
            if not self.isolated and members not in self.totals and self.certify(-change):
                found, self.totals[members] = True, size
                text: Prose = ("The total ", members.total, " never grows, so it is at most ", size, ".")
                self.steps.append(Step(text))
            if not positive(loss, self.region):
                continue
            bound = loss * (size - members.total)
            excess = self.now(bound - change)
            if (exact := vanishes(excess)) or (
                not only_exact and members not in self.totals and self.certify(excess)
            ):
                relation, found = Eq if exact else Le, True
                self.totals[members] = size
                self.exact |= {members} if exact else set()
                total = self._name(members)
                slope = relation(rate_of(total), Mul(tidy(loss), size - total), evaluate=False)
                text = ("The total ", Eq(total, members.total, evaluate=False), " obeys ", slope, ", so")
                self.steps.append(Step(text, (relation(total, size, evaluate=False),)))
        return found

    def _name(self, members: Population) -> Symbol:
        own = (name for name, meaning in self.study.model.meanings.items() if meaning == members.total)
        fresh = fresh_symbols(self.study, "NMP", numbered=len(self.groups) > 1)
        return next(own, None) or next(islice(fresh, self.groups.index(members), None))

    def bound_within_totals(self) -> bool:
        """Where x' <= c (x0 - x) whenever x > x0, given the bound on its population, x <= x0."""
        found = False
        for members, size in self.totals.items():
            for x in members:
                room = size - members.weights[x] * self.target[x]
                if (
                    x in self.upper
                    or x in self.fixed
                    or self.target[x] == 0
                    or not positive(room, self.region)
                ):
                    continue
                loss = -substitute(derivative(self.system.rates[x], x), self.target)
                excess = self.now(loss * (self.target[x] - x) - self.system.rates[x])
                inside = [y for y in members if y == x or y in self.system.states_in(excess)]
                shares = {y: room / members.weights[y] * y / Add(1, *inside) for y in inside}
                shares[x] += self.target[x]
                if positive(loss, self.region) and certify(
                    Inequality(substitute(excess, shares), strict=False), self.region, work=_WORK
                ):
                    found, self.upper[x] = True, self.target[x]
                    slope = Le(rate_of(x), Mul(loss, self.shown[x] - x), evaluate=False)
                    text = say(
                        "While {} keeps its bound and {} exceeds its disease-free value, ", members.total, x
                    )
                    self.steps.append(
                        Step((*text, slope, ". Hence"), (Le(x, self.shown[x], evaluate=False),))
                    )
        return found
