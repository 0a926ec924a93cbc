"""Whether a statement holds at a point, and the search for a point at which it does not.

An answer is True, False, or None where the numbers are too close to call or the words are ambiguous.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from random import Random

import numpy as np
from sympy import Symbol

from .model import Values
from .oracle import Oracle, Point

Answer = bool | None


def _negated(answer: Answer) -> Answer:
    return None if answer is None else not answer


def _stable(point: Point, x: np.ndarray) -> Answer:
    eigenvalues = point.eigenvalues(x)
    growth = eigenvalues.real.max()
    return None if abs(growth) <= 1e-10 * abs(eigenvalues).max() else bool(growth < 0)


def _disease_free_unstable(point: Point) -> Answer:
    stable = _stable(point, point.disease_free)
    # A closed SIR model has a line of disease-free states. None attracts, but below 1 none is unstable.
    return False if stable is None and point.R0 < 0.999 else _negated(stable)


def _endemic_stable(point: Point) -> Answer:
    answers = {_stable(point, x) for x in point.endemic}
    return answers.pop() if len(answers) == 1 else None


def _endemic_exists(point: Point) -> Answer:
    if point.endemic:
        return True
    if point.R0 < 1 or not point.oracle.supports:
        return False
    # Above the threshold the search has probably failed, unless the disease wipes the population out.
    slowest = abs(point.eigenvalues(point.disease_free)).min()
    for lifetimes in (20, 200, 2000) if point.oracle.model.kind == "logistic" else ():
        (path,) = point.long_runs(until=lifetimes / slowest, count=1)
        if path is not None and path[-1].max() < 1e-12 * point.disease_free.max():
            return False
    return None


def _attracts(point: Point, x: np.ndarray) -> Answer:
    """Whether solutions from random starts end at this locally stable equilibrium."""
    slowest = -point.eigenvalues(x).real.max()
    for path in point.long_runs(until=40 / slowest, count=2):
        if path is None:
            return None
        distance = abs(path - x).max(axis=1) / x.max()
        if distance[-1] > 1e-3:
            keeps_away = distance[150:].max() > max(0.05, 0.95 * distance[100:150].max())
            return False if keeps_away and path.min() > 1e-100 else None
    # With logistic growth the empty population is an equilibrium too, which a paper may or may not leave out.
    return None if point.oracle.model.kind == "logistic" else True


def _disease_free_global(point: Point) -> Answer:
    if point.with_infection:
        return False
    return _stable(point, point.disease_free) and _attracts(point, point.disease_free)


def _endemic_global(point: Point) -> Answer:
    if sum(x.all() for x in point.endemic) > 1:
        return False
    if len(point.endemic) != 1:
        return None
    if _stable(point, point.disease_free):
        return False
    return _stable(point, point.endemic[0]) and _attracts(point, point.endemic[0])


PROPERTIES: dict[str, Callable[[Point], Answer]] = {
    "stable(disease_free)": lambda point: _stable(point, point.disease_free),
    "unstable(disease_free)": _disease_free_unstable,
    "globally_stable(disease_free)": _disease_free_global,
    "exists(endemic)": _endemic_exists,
    "not exists(endemic)": lambda point: _negated(_endemic_exists(point)),
    "unique(endemic)": lambda point: len(point.endemic) == 1 if point.endemic else None,
    "stable(endemic)": _endemic_stable,
    "unstable(endemic)": lambda point: _negated(_endemic_stable(point)),
    "globally_stable(endemic)": _endemic_global,
}


def sensitivity(
    point: Point, parameter: Symbol, state: Symbol | None, follow_ties: bool = True
) -> float | None:
    """The normalised index of R0, or of a state at the only endemic equilibrium, by central differences."""
    step = 1e-4
    ends = [point.changed(parameter, np.exp(change), follow_ties) for change in (step, -step)]
    if not all(end.hosts_survive for end in ends):
        return None
    if state is None:
        return float(np.log(ends[0].R0 / ends[1].R0) / (2 * step))
    if len(point.endemic) != 1:
        return None
    up, down = (end.equilibrium_near(point.endemic[0]) for end in ends)
    position = point.oracle.model.states.index(state)
    if up is None or down is None or up[position] == 0:
        return None
    return float(np.log(up[position] / down[position]) / (2 * step))


def trend(parameter: Symbol, state: Symbol | None, rises: bool) -> Callable[[Point], Answer]:
    def holds(point: Point) -> Answer:
        index = sensitivity(point, parameter, state)
        return None if index is None or abs(index) < 1e-7 else (index > 0) == rises

    return holds


@dataclass
class Theorem:
    """A statement for all admissible values at which R0 lies between two bounds."""

    holds: Callable[[Point], Answer]
    above: float = 0
    below: float = np.inf

    def applies(self, point: Point) -> bool:
        return point.hosts_survive and self.above * (1 + 1e-9) < point.R0 < self.below * (1 - 1e-9)

    def is_open_at(self, point: Point) -> bool:
        """Whether the point meets the condition, and the oracle has no answer there."""
        return self.applies(point) and self.holds(point) is None

    def counterexample(self, points: Iterable[Point]) -> Point | None:
        return next((point for point in points if self.applies(point) and self.holds(point) is False), None)


def with_R0(oracle: Oracle, values: Values, target: float) -> Values:
    """The values with the contact rates scaled to give this R0."""
    factor = target / oracle.at(values).R0
    return values | {rate: values[rate] * factor for rate in oracle.model.contact_rates}


def sampler(oracle: Oracle, seed: int) -> Callable[[int], Iterable[Point]]:
    """A function that gives the first so many of a fixed sequence of admissible points."""
    model = oracle.model
    # Backward bifurcations show just below 1, and oscillations well above it.
    targets = [0.97, 2.5, 0.6, 1.2, 12, 0.995, 1.7, 40]

    @cache
    def point(number: int) -> Point:
        random = Random(f"{seed} point {number}")
        while True:
            values = dict(model.values)
            for name in model.varied:
                is_share = name in model.shares
                values[name] = (
                    random.uniform(0.02, 0.98) if is_share else values[name] * 10 ** random.uniform(-1.5, 1.5)
                )
            if oracle.at(values).hosts_survive:
                return oracle.at(with_R0(oracle, values, targets[number % len(targets)]))

    return lambda count: map(point, range(count))
