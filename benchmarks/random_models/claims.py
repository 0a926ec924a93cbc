"""True and false claims about a random model.

A true claim is true as the model was meant, which the spec never rules out. A false one must be false however
the spec is read. So a false number keeps away from its rivals, the values under other conventions. It also
has five random digits, which a convention that is not listed here will hardly ever match.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random

import numpy as np
import sympy
from sympy import Expr, Symbol

from .oracle import Point, R0_formula
from .statements import PROPERTIES, Theorem, sensitivity, trend
from .writing import Writing

FIRST_SEARCH = 5  # points at which a theorem is tried when it is written; more follow if flumath decides it
THEOREMS = [  # what holds, and the bounds on R0
    ("stable(disease_free)", {"below": 1}),
    ("unstable(disease_free)", {"above": 1}),
    ("globally_stable(disease_free)", {"below": 1}),
    ("exists(endemic)", {"above": 1}),
    ("not exists(endemic)", {"below": 1}),
    ("unique(endemic)", {"above": 1}),
    ("stable(endemic)", {"above": 1}),
    ("globally_stable(endemic)", {"above": 1}),
    ("stable(disease_free)", {}),
    ("stable(disease_free)", {"below": 2}),
    ("unstable(disease_free)", {"above": 0.5}),
    ("globally_stable(disease_free)", {"below": 1.5}),
    ("exists(endemic)", {"below": 1}),
    ("exists(endemic)", {"above": 0.5}),
    ("not exists(endemic)", {"above": 1}),
    ("unstable(endemic)", {"above": 1}),
]


@dataclass
class Claim:
    kind: str
    entry: dict  # as the spec has it
    truth: bool  # for a theorem, True means only that no counterexample has been found
    reason: str
    theorem: Theorem | None = None


def digits(number: complex) -> str:
    if number.imag:
        return f"{digits(number.real)} {'+' if number.imag > 0 else '-'} {digits(abs(number.imag))}i"
    return f"{number.real:.4e}" if abs(number) >= 9999 else f"{number.real:#.5g}"


def _apart(number: complex, rivals: Iterable[complex]) -> bool:
    return all(abs(number - rival) > 0.03 * max(abs(number), abs(rival)) for rival in rivals)


class Author:
    """Writes claims. Each method makes one that is true or false as asked, or None if it finds none."""

    def __init__(self, writing: Writing, base: Point, sample: Callable, random: Random) -> None:
        self.writing, self.model, self.text = writing, writing.model, writing.text
        self.base, self.sample, self.random = base, sample, random
        self.R0 = R0_formula(self.model)
        # With two strains, papers differ on which equilibria they call endemic.
        self.one_infection = self.model.kind != "two strains"

    def _value(self, state: Symbol, x: np.ndarray) -> float:
        """The value of a state of the spec, from those of the model's states and perhaps its counters."""
        known = zip([*self.model.states, *self.model.counters], x, strict=False)
        return float(self.writing.states[state].xreplace(dict(known)))

    def _state(self, x: np.ndarray) -> Symbol | None:
        """A state of the spec that is positive in x, and no counter."""
        states = [state for state in self.writing.states if state not in self.model.counters]
        positive = [state for state in states if self._value(state, x) > 0]
        return self.random.choice(positive) if positive else None

    def _number(self, kind: str, of: str, value: float, rivals: list[float], true: bool) -> Claim | None:
        stated = value if true else value * self.random.uniform(1.05, 2.5) ** self.random.choice([1, -1])
        sizes = [self.model.values[size] for size in self.model.conserved.values()]
        if not true and not _apart(stated, [value, *rivals, *(value / size for size in sizes)]):
            return None
        return Claim(kind, {"of": of, "stated": digits(stated)}, true, f"it is {value:.9g}")

    def R0_number(self, point: Point, true: bool) -> Claim | None:
        size_1 = point.oracle.at(point.values | dict.fromkeys(self.model.conserved.values(), 1))
        rivals = [R0**power for R0 in (point.R0, size_1.R0) for power in (0.5, 1, 2, 3)]
        return self._number("R0, a number", "R0", point.R0, rivals + self._at_outbreak(point), true)

    def _at_outbreak(self, point: Point) -> list[float]:
        """In a closed population R0 may be taken with everyone susceptible, as if nobody were vaccinated."""
        rates = sympy.Tuple(*self.model.disease_free.values()).free_symbols if self.model.conserved else ()
        values = (sympy.sympify(self.R0.xreplace(point.values | {rate: sympy.S.Zero})) for rate in rates)
        return [float(value) for value in values if value.is_real]

    def _slip(self, formula: Expr) -> Expr:
        """The formula with a factor too many, a parameter left out, or one parameter for another."""
        present = [name for name in self.model.varied if formula.has(name)]
        if not present or self.random.random() < 0.25:
            return formula * self.random.choice([2, sympy.Rational(1, 2)])
        other = self.random.choice(
            [sympy.Integer(0), sympy.Integer(1), *self.random.choices(self.model.varied, k=2)]
        )
        return formula.xreplace({self.random.choice(present): other})

    def R0_formula(self, point: Point, true: bool) -> Claim | None:
        stated = self.R0
        if true and self.model.kind == "hosts and vectors" and self.random.random() < 0.5:
            stated = self.R0**2
        if not true:
            stated = self._slip(self.R0)
            if not stated.free_symbols & set(self.model.varied) or not self._misses_threshold(stated, point):
                return None
            if not _apart(float(stated.xreplace(point.values)), self._at_outbreak(point)):
                return None
        return Claim(
            "R0, a formula", {"of": "R0", "stated": self.text(stated)}, true, f"it is {self.text(self.R0)}"
        )

    def _misses_threshold(self, stated: Expr, point: Point) -> bool:
        """Whether a formula is not 1 where R0 is. Otherwise it might be the R0 of another split."""
        if stated.has(sympy.zoo, sympy.nan):
            return False
        # Once with the controls at 0, as in the spec, and once with them positive.
        for start in (point, *self.sample(1)):
            scaled = {rate: start.values[rate] / start.R0 for rate in self.model.contact_rates}
            value = sympy.sympify(stated.xreplace(self.model.with_ties(start.values | scaled)))
            if not (value.is_real and value > 0 and _apart(float(value), [1])):
                return False
        return True

    def disease_free(self, point: Point, true: bool) -> Claim | None:
        state = self._state(point.disease_free)
        if state is None:
            return None
        of, value = f"disease_free.{self.text(state)}", self._value(state, point.disease_free)
        # In a closed population, a smaller number may be that of another disease-free state.
        least = value if self.model.conserved else 0
        rest = {name: sympy.sympify(self.model.disease_free.get(name, 0)) for name in self.model.states}
        formula = self.writing.states[state].xreplace(rest)
        if (
            point is self.base
            and formula.free_symbols & set(self.model.varied)
            and self.random.random() < 0.6
        ):
            stated = formula if true else self._slip(formula)
            number = sympy.sympify(stated.xreplace(point.values))
            if true or (number.is_real and number > least and _apart(float(number), [value])):
                return Claim(
                    "disease-free",
                    {"of": of, "stated": self.text(stated)},
                    true,
                    f"it is {self.text(formula)}",
                )
            return None
        claim = self._number("disease-free", of, value, [1], true)
        return claim if claim and (true or float(claim.entry["stated"]) > least) else None

    def endemic(self, point: Point, true: bool) -> Claim | None:
        if not point.with_infection:
            return None
        x = self.random.choice(point.with_infection)
        state = self._state(x)
        of = f"endemic.{self.text(state)}"
        present = [name for name in self.model.infected if x[self.model.states.index(name)] > 0]
        if present != self.model.infected:
            of = f"at({self.text(state)}, boundary({self.text(present[0])}))"
        rivals = [self._value(state, other) for other in [point.disease_free, *point.with_infection]]
        return self._number("endemic", of, self._value(state, x), rivals, true)

    def endemic_formula(self, point: Point, true: bool) -> Claim | None:
        """That the endemic S is its disease-free value over R0, as it is in the simplest models."""
        S = self.model.states[0]
        if self.writing.states.get(S) != S or not self.one_infection or not point.endemic:
            return None
        stated = self.model.disease_free[S] / self.R0

        def error(at: Point) -> float:
            return min(abs(x[0] * at.R0 / at.disease_free[0] - 1) for x in at.endemic)

        if true and any(error(at) > 1e-9 for at in [point, *self.sample(FIRST_SEARCH)] if at.endemic):
            return None
        if not true and error(point) < 0.03:
            return None
        entry = {"of": f"endemic.{self.text(S)}", "stated": self.text(stated)}
        return Claim("endemic", entry, true, f"at the spec's values it is off by {error(point):.1%}")

    def sensitivity(self, point: Point, true: bool) -> Claim | None:
        parameter, state = self.random.choice(self.model.varied), None
        if self.one_infection and self.random.random() < 0.3:
            state = self.random.choice(self.model.infected)
        index = sensitivity(point, parameter, state)
        if index is None or not 0.01 < abs(index) < 20:
            return None
        stated = index if true else self.random.choice([-index, index + self.random.uniform(-0.6, 0.6)])
        cut = sensitivity(point, parameter, state, follow_ties=False) or 0
        rivals = [value * factor for value in (index, cut) for factor in (0, 0.5, 1, 2, 3)]
        rivals += [] if self.one_infection else [1, -1]  # of one strain invading the other
        if not true and min(abs(stated - rival) for rival in rivals) < 0.02:
            return None
        of = f"sensitivity({f'endemic.{self.text(state)}' if state else 'R0'}, {self.text(parameter)})"
        return Claim("sensitivity", {"of": of, "stated": f"{stated:.4f}"}, true, f"it is {index:.7f}")

    def eigenvalues(self, point: Point, true: bool) -> Claim | None:
        name, x = "disease_free", point.disease_free
        if self.one_infection and point.endemic and self.random.random() < 0.5:
            name, x = "endemic", self.random.choice(point.endemic)
        exact = [
            complex(value.real, value.imag if abs(value.imag) > 1e-7 else 0) for value in point.eigenvalues(x)
        ]
        stated = [value for value in exact if abs(value.real) > 1e-6]
        if not stated:
            return None
        if not true:
            position = self.random.randrange(len(stated))
            stated[position] *= self.random.uniform(1.1, 2) * self.random.choice([1, -1])
            rivals = [
                value for y in [point.disease_free, *point.with_infection] for value in point.eigenvalues(y)
            ]
            if not _apart(stated[position], rivals):
                return None
        entry = {"of": f"{name}.eigenvalues", "stated": [digits(value) for value in stated]}
        return Claim("eigenvalues", entry, true, "they are " + ", ".join(map(digits, exact)))

    def solution(self, point: Point, true: bool) -> Claim | None:
        time, state = self.random.choice([5, 10, 30, 100, 365]), self.random.choice(list(self.writing.states))
        rough, fine = point.solution(time, 1e-8), point.solution(time, 1e-11)
        if rough is None or fine is None:
            return None
        value = self._value(state, fine)
        if value < 1e-9 * fine.max() or abs(self._value(state, rough) - value) > 1e-6 * value:
            return None
        return self._number("solution", f"solution({self.text(state)}, {time})", value, [], true)

    def statement(self, point: Point, true: bool) -> Claim | None:
        holds = self.random.choice(
            [name for name in PROPERTIES if self.one_infection or "endemic" not in name]
        )
        answer, reason = PROPERTIES[holds](point), f"R0 = {point.R0:.5g}, {len(point.endemic)} endemic"
        if holds.endswith("stable(endemic)") and PROPERTIES["exists(endemic)"](point) is False:
            answer = False  # an empty truth is not correct
        return Claim("statement at the values", {"holds": holds}, true, reason) if answer is true else None

    def _for_all(self, kind: str, holds: str, theorem: Theorem, true: bool) -> Claim | None:
        if self.model.unspoken_ties:  # "all values" might then part the birth rate from the death rate
            return None
        points = [self.base, *self.sample(FIRST_SEARCH)]
        if true and not any(theorem.applies(point) and theorem.holds(point) for point in points):
            return None
        counterexample = theorem.counterexample(points)
        if (counterexample is None) != true:
            return None
        entry = {"holds": holds}
        if theorem.above or theorem.below < np.inf:
            entry["if"] = f"R0 > {theorem.above}" if theorem.above else f"R0 < {theorem.below}"
        reason = "no counterexample was found" if true else f"it fails at {self.describe(counterexample)}"
        return Claim(kind, entry, true, reason, theorem)

    def theorem(self, _: Point, true: bool) -> Claim | None:
        holds, bounds = self.random.choice(THEOREMS)
        if "endemic" in holds and not self.one_infection:
            return None
        theorem = Theorem(PROPERTIES[holds], **bounds)
        if holds.endswith("stable(endemic)") and not self.base.oracle.supports:
            theorem.holds = lambda _: (
                False
            )  # there is never an endemic state, and an empty truth is not correct
        if holds == "exists(endemic)" and self.random.random() < 0.3:
            holds = f"endemic.{self.text(self.model.infected[0])} > 0"
        return self._for_all("theorem", holds, theorem, true)

    def trend(self, _: Point, true: bool) -> Claim | None:
        parameter, rises, state = self.random.choice(self.model.varied), self.random.random() < 0.5, None
        if self.one_infection and self.random.random() < 0.2:
            state = self.random.choice(self.model.infected)
        quantity = f"endemic.{self.text(state)}" if state else "R0"
        holds = f"{quantity} {'rises' if rises else 'falls'} as {self.text(parameter)} rises"
        return self._for_all("rises or falls", holds, Theorem(trend(parameter, state, rises)), true)

    def describe(self, point: Point) -> str:
        values = ", ".join(f"{self.text(name)} = {point.values[name]:.6g}" for name in self.model.varied)
        return f"{values}, where R0 = {point.R0:.6g}"


# How many claims of each kind a model gets, and whether they may speak of other values than the spec's.
PLAN = [
    (Author.R0_formula, 2, False),
    (Author.R0_number, 2, True),
    (Author.disease_free, 2, True),
    (Author.endemic, 2, True),
    (Author.endemic_formula, 1, False),
    (Author.sensitivity, 2, True),
    (Author.eigenvalues, 2, True),
    (Author.solution, 2, True),
    (Author.statement, 4, True),
    (Author.theorem, 2, False),
    (Author.trend, 2, False),
]


def random_claims(author: Author, other: Point) -> list[Claim]:
    """About twenty claims, each true or false by the toss of a coin. `other` is the scenario of that name."""
    claims: list[Claim] = []
    random = author.random
    for write, count, in_scenarios in PLAN:
        for _ in range(count):
            true = random.random() < 0.5
            for _attempt in range(8):
                point = other if in_scenarios and random.random() < 0.35 else author.base
                claim = write(author, point, true)
                if claim and (point is other or write is Author.statement):
                    claim.entry["scenario"] = "other" if point is other else "base"
                if claim and all(claim.entry != earlier.entry for earlier in claims):
                    claims.append(claim)
                    break
    return claims
