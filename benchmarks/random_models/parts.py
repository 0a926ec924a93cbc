"""The parts that random models share: parameters, flows, births and deaths, and the force of infection."""

import math
from dataclasses import dataclass
from random import Random

from sympy import Expr, Integer, Rational, Symbol

from .model import Flow, Model, rounded


@dataclass
class Population:
    size: Expr  # without disease
    headcount: int  # roughly the value of `size`
    death_rate: Expr
    divisor: Expr  # what standard incidence divides by


class Builder:
    def __init__(self, kind: str, random: Random) -> None:
        self.model = Model(kind)
        self.random = random

    def maybe(self, feature: str, chance: float) -> bool:
        """Give the model a feature with this chance."""
        if self.random.random() >= chance:
            return False
        self.model.features.append(feature)
        return True

    def one_of(self, *features: str) -> str:
        self.model.features.append(self.random.choice(features))
        return self.model.features[-1]

    def state(self, name: str, infected: bool = False) -> Symbol:
        state = Symbol(name)
        self.model.states.append(state)
        if infected:
            self.model.infected.append(state)
        return state

    def parameter(self, name: str, low: float, high: float) -> Symbol:
        self.model.values[Symbol(name)] = rounded(
            math.exp(self.random.uniform(math.log(low), math.log(high)))
        )
        return Symbol(name)

    def contact_rate(self, name: str, scale: float = 1) -> Symbol:
        self.model.contact_rates.append(self.parameter(name, 0.2 * scale, 0.8 * scale))
        return Symbol(name)

    def share(self, name: str) -> Symbol:
        self.model.shares.append(self.parameter(name, 0.15, 0.85))
        return Symbol(name)

    def control(self, name: str) -> Symbol:
        self.model.values[self.share(name)] = 0.0
        return Symbol(name)

    def tie(self, name: str, formula: Expr) -> Symbol:
        self.model.ties[Symbol(name)] = formula
        return Symbol(name)

    def size(self, name: str, value: int, named: bool = True) -> Symbol:
        size = Symbol(name if named else f"size_of_{name}")
        self.model.values[size] = value
        self.model.fixed.append(size)
        if not named:
            self.model.unnamed_sizes.append(size)
        return size

    def define(self, name: str, formula: Expr) -> Symbol:
        self.model.definitions[Symbol(name)] = formula
        return Symbol(name)

    def flow(self, source: Symbol | None, target: Symbol | None, rate: Expr) -> None:
        self.model.flows.append(Flow(source, target, rate))

    def move(self, source: Symbol, target: Symbol | None, rate_per_head: Expr) -> None:
        self.flow(source, target, rate_per_head * source)

    def infect(self, source: Symbol, target: Symbol, force: Expr) -> None:
        self.model.flows.append(Flow(source, target, force * source, is_new_infection=True))

    def population(
        self, states: list[Symbol], demography: str, suffix: str = "", lifetimes: tuple[int, int] = (20, 200)
    ) -> Population:
        """Add births, deaths, the disease-free state and initial values. The susceptibles come first."""
        self.model.populations.append(tuple(states))
        headcount = self.random.choice([200, 500, 800, 1000, 5000, 20000])
        total = self.define(f"T{suffix}_all", sum(states))
        mu = Integer(0)
        if demography != "closed":
            mu = self.parameter(f"mu{suffix}", 1 / lifetimes[1], 1 / lifetimes[0])
            for state in states:
                self.move(state, None, mu)
        if demography in ("closed", "births equal deaths"):
            population = self._constant(states, Population(total, headcount, mu, total), suffix)
        else:
            population = self._varying(states, Population(total, headcount, mu, total), suffix, demography)

        first_case = next(state for state in states if state in self.model.infected)
        cases = Rational(population.headcount * self.random.choice([1, 5, 10, 20]), 1000)
        by_name = tuple(states) in self.model.conserved and self.random.random() < 0.4
        self.model.initial[states[0]] = (population.size if by_name else population.headcount) - cases
        self.model.initial[first_case] = cases
        self.model.disease_free[states[0]] = population.size
        return population

    def _constant(self, states: list[Symbol], draft: Population, suffix: str) -> Population:
        total, headcount, mu = draft.size, draft.headcount, draft.death_rate
        sizing = self.one_of(*["parameter N", "sized by initial"] * 2, "proportions", "thousands")
        if sizing == "proportions":
            headcount = 1
        size = self.size(f"N{suffix}", headcount, named=sizing == "parameter N")
        if sizing == "thousands":
            divisor = self.size(f"N{suffix}", 1000 * headcount) / 1000
        else:
            divisor = {"parameter N": size, "sized by initial": total, "proportions": Integer(1)}[sizing]
        self.model.conserved[tuple(states)] = size

        if mu != 0 and sizing in ("parameter N", "proportions"):
            self.flow(None, states[0], mu * divisor)
        elif mu != 0:
            birth_rate = self.tie(f"b{suffix}", mu) if self.maybe("own birth rate", 0.3) else mu
            if birth_rate != mu and self.maybe("equal values", 0.5):
                self.model.unspoken_ties.append(birth_rate)
                self.model.fixed.append(mu)
            self.flow(None, states[0], birth_rate * total)
        return Population(size, headcount, mu, divisor)

    def _varying(self, states: list[Symbol], draft: Population, suffix: str, demography: str) -> Population:
        total, headcount, mu = draft.size, draft.headcount, draft.death_rate
        if demography == "logistic":
            r, K = self.parameter(f"r{suffix}", 0.15, 0.6), self.parameter(f"K{suffix}", headcount, headcount)
            self.flow(None, states[0], r * states[0])
            self.move(states[0], None, r * self.random.choice([total, states[0]]) / K)
            return Population(K * (1 - mu / r), headcount, mu, total)
        if self.maybe("tied recruitment", 0.2):
            recruitment = self.tie(f"Lambda{suffix}", mu * self.size(f"N{suffix}", headcount))
        else:
            births = self.model.values[mu] * headcount
            recruitment = self.parameter(f"Lambda{suffix}", births, births)
        self.flow(None, states[0], recruitment)
        return Population(recruitment / mu, headcount, mu, total)

    def force(self, name: str, infectious: Expr, population: Population, incidence: str) -> Expr:
        """The force of infection, with a new contact rate of this name."""
        if incidence == "standard incidence":
            return self.contact_rate(name) * infectious / population.divisor
        force = self.contact_rate(name, 1 / population.headcount) * infectious
        if incidence == "saturating incidence":
            force /= (
                1
                + self.parameter(f"a_{name}", 1 / population.headcount, 30 / population.headcount)
                * infectious
            )
        return force
