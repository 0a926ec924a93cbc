"""Parameter values that seem, in floating point, to have a positive equilibrium of a wanted kind.

Sampling the chart gives each set of parameters together with its equilibrium, so nothing is solved for.
What is found here is only a suggestion: it counts once it is confirmed exactly.
"""

from collections.abc import Iterator

import numpy as np

from flumath.algebra.budget import spend
from flumath.algebra.calculus import symbols_of
from flumath.algebra.floating import Array, floats
from flumath.algebra.point import Point
from flumath.algebra.program import Program
from flumath.algebra.screening import Columns, Screen, rounded
from flumath.analysis.next_generation.reproduction import reproduction_number
from flumath.interpretation.disease_free import disease_free
from flumath.interpretation.units import weights
from flumath.model.system import R0
from flumath.study.steps import Study
from flumath.theorems.conditions import Conditions, mentions_r0
from flumath.theorems.methods.parametrisation import Chart

_BATCH = 300
_GENERATIONS = 5
_WIDE_NET = 30_000  # entries of Jacobians, for each range of sizes
_SUGGESTED = 3


class _Sampler:
    def __init__(self, study: Study, chart: Chart, conditions: Conditions, unstable: bool) -> None:
        system, field = chart.system, chart.field
        self.region, self.states, self.unstable = system.region, system.states, unstable
        self.conditions = tuple(dict.fromkeys((*system.region.constraints, *conditions)))
        formulas = [(x, field.to_sympy(v.num) / field.to_sympy(v.den)) for x, v in chart.found.solved.items()]
        self.solved = [(x, Program([formula])) for x, formula in reversed(formulas)]
        r0 = [reproduction_number(study).formula] if mentions_r0(conditions) else []
        self.r0 = Program(r0) if r0 else None
        self.margins = Program([c.expression for c in self.conditions])
        self.jacobian = Program([entry for row in system.jacobian for entry in row])
        self.growth = study.model.evolution.growth
        # A state that is counted in thousands is sampled a thousand times smaller.
        self.units = {x: float(weight) for x, weight in weights(study).items() if weight.is_number}
        self.order = len(system.jacobian)
        used = [*system.steady, *r0, *(c.expression for c in self.conditions)]
        symbols = frozenset(study.model.parameters).union(*map(symbols_of, used)) - {R0}
        self.parameters = sorted(symbols.difference(study.model.states), key=lambda x: x.name)
        self.free = [x for x in (*self.states, *self.parameters) if x not in chart.found.solved]

    def values(self, free: Columns) -> Columns:
        """Every state and parameter, from the free variables."""
        values = {x: column / self.units.get(x, 1.0) for x, column in free.items()}
        for x, program in self.solved:
            values[x] = np.broadcast_to(floats(program, values)[0], len(free[self.free[0]]))
        return values

    def scores(self, free: Columns) -> Array:
        """Positive where the sample is admissible, meets the conditions and, if asked, is unstable."""
        count = len(free[self.free[0]])
        spend(30 * count * self.order)
        values = self.values(free)
        bounds = [values[x] for x, _ in self.solved]
        bounds += [1 - values[x] for x, _ in self.solved if x in self.region.fractions]
        score = np.where(np.all([bound > 0 for bound in bounds], axis=0), 1.0, -2.0)
        if self.r0:
            values[R0] = floats(self.r0, values)[0]
        for condition, margin in zip(self.conditions, floats(self.margins, values), strict=True):
            graded = mentions_r0((condition,))
            score = np.minimum(
                score, margin / (1 + abs(margin)) if graded else np.where(margin > 0, 1.0, -1.0)
            )
        if self.unstable:
            entries = np.stack([np.broadcast_to(e, count) for e in floats(self.jacobian, values)], axis=-1)
            score = np.where(np.isfinite(entries).all(axis=-1), score, -2.0)
            live = score > -0.5
            roots = np.linalg.eigvals(entries[live].reshape(-1, self.order, self.order))
            sizes = abs(roots)
            angles = self.growth(roots) / (sizes + 1e-9 * sizes.max(axis=-1, keepdims=True))
            score[live] = np.minimum(score[live], angles.max(axis=-1) / 2)
        return np.nan_to_num(score, nan=-2.0)


def with_equilibrium(study: Study, chart: Chart, conditions: Conditions, unstable: bool) -> Iterator[Point]:
    """The parameters of the most promising samples."""
    if mentions_r0(conditions) and disease_free(study).implicit:
        return
    sampler = _Sampler(study, chart, conditions, unstable)
    if not sampler.free:
        return
    screen = Screen(sampler.region, sampler.free, sampler.scores)
    free, scores = screen.good(_BATCH, _GENERATIONS)
    if unstable and not len(scores):
        # Mutation is drawn to ever more weakly damped oscillations, and can miss a small unstable region.
        free, scores = screen.good(_WIDE_NET // max(sampler.order, 3) ** 2)
    values = sampler.values(free)
    yield from rounded({x: values[x] for x in sampler.parameters}, scores, _SUGGESTED)
