"""What the theorems speak of: the model without its counters, on a level set of what it conserves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import Add, Dummy, Expr, Function, Max, Min, Mul, S, Symbol, exp, expand_mul, tanh

from flumath.algebra.calculus import derivative, substitute, symbols_of
from flumath.algebra.evaluate import Undefined
from flumath.algebra.identity import vanishes
from flumath.algebra.rational import Field
from flumath.algebra.region import Inequality, Region
from flumath.algebra.signs import empty, nonnegative, positive, sign_of
from flumath.algebra.tidy import tidy
from flumath.analysis.next_generation.assumptions import assumptions
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.infected import infected
from flumath.interpretation.names import fresh_symbols, named_sums
from flumath.interpretation.populations import Population, conserved, counters
from flumath.model.prose import listed
from flumath.study.steps import Study, Unavailable, optional, step
from flumath.systems.terms import remainders_of, split_equations
from flumath.theorems.suppositions import suppose, trial, waived
from flumath.theorems.well_posed.positivity import positivity

Terms = Mapping[Expr, Expr]  # the part of a term that depends on the states: its coefficient
_NOBODY = Dummy()
_WORK = 1e4


@dataclass(frozen=True, eq=False)
class Dynamics:
    rates: Mapping[Symbol, Expr]
    terms: Mapping[Symbol, Terms]  # on the level set
    infected: tuple[Symbol, ...]
    counters: tuple[Symbol, ...]  # left out: they only add up a flow, as cumulative deaths do
    conserved: Mapping[Population, Expr]  # each closed population, and its size
    region: Region  # with what `needs` adds
    names: Mapping[Expr, Expr] = field(default_factory=dict)  # sums of parameters, and what stands for them

    @cached_property
    def states(self) -> tuple[Symbol, ...]:
        return tuple(self.rates)

    @cached_property
    def uninfected(self) -> tuple[Symbol, ...]:
        return tuple(x for x in self.rates if x not in self.infected)

    @cached_property
    def meanings(self) -> Mapping[Symbol, Expr]:
        return {name: total for total, name in self.names.items() if name.is_Symbol}

    def states_in(self, formula: Expr) -> list[Symbol]:
        present = symbols_of(formula)
        return [x for x in self.rates if x in present]

    def on_level(self, formula: Expr) -> Expr:
        """With each closed population, where it stands as one sum, replaced by its size."""
        return with_sizes(formula, self.conserved)

    @cached_property
    def dependent(self) -> Mapping[Symbol, Population]:
        """In each closed population, the state that is taken to follow from the others."""

        def uses(x: Symbol) -> int:
            return sum(x in symbols_of(self.on_level(rate)) for rate in self.rates.values())

        return {min(reversed(members), key=uses): members for members in self.conserved}

    @cached_property
    def steady(self) -> tuple[Expr, ...]:
        """The equilibrium equations. In each closed population, its size replaces one of the rates."""
        sizes = {members[0]: members.total - size for members, size in self.conserved.items()}
        return tuple(sizes.get(x, self.on_level(rate)) for x, rate in self.rates.items())

    @cached_property
    def jacobian(self) -> tuple[tuple[Expr, ...], ...]:
        """The Jacobian at fixed sizes of the closed populations, so without the dependent states."""
        kept = [x for x in self.rates if x not in self.dependent]
        rates = [self.on_level(self.rates[x]) for x in kept]
        followers = {x: (last, group) for last, group in self.dependent.items() for x in group}

        def slope(rate: Expr, x: Symbol) -> Expr:
            if x not in followers:
                return derivative(rate, x)
            last, group = followers[x]
            return derivative(rate, x) - derivative(rate, last) * group.weights[x] / group.weights[last]

        return tuple(tuple(slope(rate, x) for x in kept) for rate in rates)


def with_sizes(formula: Expr, sizes: Mapping[Population, Expr]) -> Expr:
    """Put in the size of each population whose total, in any member's unit, stands as one sum."""
    known = {group.total: size for group, size in sizes.items()}
    for group, size in sizes.items():
        for unit in set(group.weights.values()) - {S.One}:
            known[Add(*(weight / unit * x for x, weight in group.weights.items()))] = size / unit
    return formula.xreplace(known)


@step()
def needs(study: Study) -> tuple[Inequality, ...]:
    """What admissible parameters must meet for R0 to be defined and no state to go negative."""
    with trial(study):
        found, domain = optional(assumptions, study) or (), optional(positivity, study)
    own = [need for assumption in found for need in assumption.needs]
    own += domain.assumed if domain else ()
    kept = (need for need in dict.fromkeys(own) if need.strict or Inequality(need.expression) not in own)
    return tuple(need for need in kept if need not in waived(study))


def left_out(study: Study) -> tuple[Symbol, ...]:
    """The uninfected counters, and the states that neither change nor affect any other."""
    rates = study.model.rates
    inert = [
        x for x, rate in rates.items() if rate == 0 and all(x not in symbols_of(f) for f in rates.values())
    ]
    return tuple(x for x in (*counters(study), *inert) if x not in infected(study))


@step("the theorems on existence and stability")
def dynamics(study: Study) -> Dynamics:
    model, carriers = study.model, infected(study)
    if model.time is not None:
        raise Unavailable("the model depends on time")
    states = frozenset(model.states)
    for rate in model.rates.values():
        for node in rate.atoms(Function, Max, Min):
            if not isinstance(node, exp | tanh) and not states.isdisjoint(symbols_of(node)):
                raise Unavailable(f"the rates are not known to be smooth: they hold {node}")
    idle = left_out(study)
    rates = {x: rate for x, rate in model.rates.items() if x not in idle}
    closed = (group for group in conserved(study) if rates.keys() >= set(group))
    sizes = {group: tidy(substitute(group.total, disease_free(study).state)) for group in closed}
    if any(size == 0 for size in sizes.values()):
        raise Unavailable("a closed population is empty in the disease-free state")
    if needs(study) and empty(model.region.where(*needs(study))):
        raise Unavailable("no admissible values meet the next-generation assumptions")
    for need in needs(study):
        suppose(study, need)
    # These two only say which equilibrium is spoken of: the whole model has no isolated one.
    for group, size in sizes.items():
        suppose(study, ("the conserved total ", group.total, " is held at ", size), granted=True)
    if idle:
        verb = "is" if len(idle) == 1 else "are"
        suppose(study, (*listed(idle), f", on which no rate depends, {verb} left out"), granted=True)
    terms = {x: split(with_sizes(rate, sizes), states) for x, rate in rates.items()}
    return Dynamics(rates, terms, carriers, idle, sizes, model.region.where(*needs(study)))


@step()
def abbreviated(study: Study) -> Dynamics:
    """With a new positive symbol for each positive sum among the coefficients, such as mu + rho or 1 - p.

    Polynomials in these are far shorter, but forget that mu < mu + rho.
    """
    system = dynamics(study)
    factors = (f for own in system.terms.values() for c in own.values() for f in Mul.make_args(c))
    names: dict[Expr, Expr] = {}
    known = {total: name for name, total in named_sums(study).meanings.items()}
    fresh = fresh_symbols(study, "sutz", numbered=True)
    for total in dict.fromkeys(f.as_base_exp()[0] for f in factors):
        if total.is_Add and total not in names and (side := sign_of(total, system.region, _WORK)):
            name = known.get(side * total) or Dummy(next(fresh).name)
            names |= {side * total: name, -side * total: -name}
    if not names:
        raise Unavailable("there is no sum to name")
    terms = {x: {part: c.xreplace(names) for part, c in own.items()} for x, own in system.terms.items()}
    rates = {x: Add(*(c * part for part, c in own.items())) for x, own in terms.items()}
    return replace(system, rates=rates, terms=terms, names=names)


def split(rate: Expr, states: Collection[Symbol]) -> Terms:
    """A rate's terms, multiplied out over every sum of states, even one such as 1 - x."""
    found = split_equations({_NOBODY: rate}, frozenset(states))[_NOBODY]
    if not any(map(remainders_of, found)):
        return found
    pieces = (c * piece for part, c in found.items() for piece in Add.make_args(expand_mul(part, deep=False)))
    return split_equations({_NOBODY: Add(*pieces)}, frozenset(states))[_NOBODY]


def summed(terms: Mapping[Symbol, Terms], weights: Mapping[Symbol, Expr]) -> Terms:
    """The terms of the derivative of a weighted sum of states, without those that cancel."""
    gathered: dict[Expr, list[Expr]] = {}
    for x, weight in weights.items():
        for part, coefficient in terms[x].items():
            gathered.setdefault(part, []).append(weight * coefficient)
    totals = {part: Add(*found) for part, found in gathered.items()}
    return {part: total for part, total in totals.items() if len(gathered[part]) == 1 or not vanishes(total)}


def sign_on_face(system: Dynamics, state: Symbol, zero: Symbol, present: Collection[Symbol]) -> int | None:
    """The strict sign of a state's rate where `zero` is 0, `present` are positive and none is negative."""
    unsure = {x: S.Zero for x in system.states_in(system.rates[state]) if x not in present}
    signs, strict = set(), False
    for part, coefficient in system.terms[state].items():
        try:
            left = substitute(part, {zero: S.Zero})
            if left == 0:
                continue
            if not nonnegative(left, system.region):
                return None
            signs.add(sign_of(coefficient, system.region))
            strict = strict or _stays_positive(left, unsure, system.region)
        except Undefined:
            return None
    if None in signs and unsure.keys() <= {zero}:  # in a + (b - a)/(1 + I), only the sum has a sign
        return sign_of(substitute(system.rates[state], {zero: S.Zero}), system.region, _WORK) or None
    return signs.pop() if strict and len(signs) == 1 else None


def _stays_positive(part: Expr, unsure: Mapping[Symbol, Expr], region: Region) -> bool:
    """Whether a term is positive though the `unsure` states may be zero: only denominators hold them."""
    above = [factor for factor in part.as_ordered_factors() if not (factor.is_Pow and factor.exp.is_negative)]
    return positive(part, region) and all(unsure.keys().isdisjoint(symbols_of(factor)) for factor in above)


def forced_positive(system: Dynamics, present: Collection[Symbol], *, at_rest: bool) -> frozenset[Symbol]:
    """The states that cannot vanish while those `present` are positive.

    On a solution that stays non-negative at all times, a state cannot touch zero with a positive rate.
    At an equilibrium it is enough that its vanishing would give any rate a strict sign, or no value.
    """
    found = set(present)
    if at_rest:
        factors = {factor for own in system.terms.values() for part in own for factor in Mul.make_args(part)}
        found |= {x for x in system.states if 1 / x in factors}
    while True:
        before = len(found)
        for x in system.states:
            if x not in found and (
                sign_on_face(system, x, x, found) == 1
                or _fed_by_any_other(system, x, found)
                or (at_rest and any(sign_on_face(system, y, x, found) for y in _users(system, x)))
            ):
                found.add(x)
        if len(found) == before:
            return frozenset(found)


def _fed_by_any_other(system: Dynamics, x: Symbol, present: Collection[Symbol]) -> bool:
    """In a closed population some other state is positive wherever this one is zero."""
    others = [y for members in system.conserved if x in members for y in members if y != x]
    return bool(others) and all(sign_on_face(system, x, x, {*present, y}) == 1 for y in others)


def _users(system: Dynamics, x: Symbol) -> list[Symbol]:
    return [y for y, rate in system.rates.items() if x in symbols_of(rate)]


@step()
def endemic_is_interior(study: Study) -> bool:
    """Whether every equilibrium with all infected states positive has all the others positive too."""
    system = dynamics(study)
    return len(forced_positive(system, system.infected, at_rest=True)) == len(system.states)


def endemic_name(study: Study) -> str:
    """What the theorems on equilibria with every state positive may call them."""
    return "endemic equilibrium" if endemic_is_interior(study) else "equilibrium with every state positive"


def starred(system: Dynamics, formula: Expr) -> Expr:
    """With each state marked as being at an equilibrium."""
    return formula.xreplace({x: star(x) for x in system.states_in(formula)})


def star(state: Symbol) -> Symbol:
    return Symbol(f"{state.name}_star")


def affine(rate: Expr, states: Collection[Symbol]) -> bool:
    own = Field.of(rate)
    if any(generator.args and generator.has(*states) for generator in own.generators):
        return False
    value = own.convert(rate)
    places = [own.index(x) for x in states if x in own]
    return not any(value.den.degrees()[i] > 0 for i in places) and all(
        sum(powers[i] for i in places) <= 1 for powers in value.num.monoms()
    )
